export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Notifications turn `[text](command:…)` into a link. A name from a file must stay text. */
export const inert = (text: string) => text.replaceAll("](", "]\u200b(");

export const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;
