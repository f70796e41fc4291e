const NAMES =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega " +
  "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";
const LETTERS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ";

/** The Greek letters that TeX has a command for, by the command's name. */
export const GREEK: ReadonlyMap<string, string> = new Map(NAMES.split(" ").map((name, i) => [name, LETTERS[i]]));
