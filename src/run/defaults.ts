/** What a run stops at when neither the file nor the settings say. */
export const DEFAULT_TOLERANCE = 1e-6;
export const DEFAULT_SECONDS = 60;
