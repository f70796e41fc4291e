/** A figure as the paper prints it: 3.6178, 5.1560e-01 or 0. Set flush left, the decimal points line up. */
export function formatFigure(value: number | null, digits: number): string {
  if (value === null) return "";
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return exponent === "+0" ? mantissa : `${mantissa}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
}

/** Outside this range plain decimals are mostly zeros. */
const PLAIN = { least: 1e-3, most: 1e7 };

/** A coordinate or a multiplier, in plain decimals where they read well. Null is a NaN that went through JSON. */
export function formatValue(value: number | null, digits: number): string {
  if (value === null) return "NaN";
  const size = Math.abs(value);
  if (!(size >= PLAIN.least && size < PLAIN.most)) return formatFigure(value, digits);
  const text = value.toPrecision(digits);
  return text.includes("e") ? value.toFixed(0) : text;
}

export function formatSeconds(seconds: number): string {
  if (seconds >= 0.9995) return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
  return `${(seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0)} ms`;
}

/** With thousands separators, and without `Intl`, whose first use costs the command line some milliseconds. */
export function formatCount(count: number, noun?: string): string {
  const text = String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  return noun ? `${text} ${noun}${count === 1 ? "" : "s"}` : text;
}

/** The least and the greatest of the finite values; [Infinity, -Infinity] when there are none. */
export function extentOf(values: Iterable<number | null>): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const value of values) {
    if (value === null || !Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** A rate q below 1. Near 1 what matters is how far short it falls, so two digits of that are kept. */
export function formatRate(q: number): string {
  return q < 0.1 ? formatValue(q, 2) : q.toFixed(Math.max(3, 1 - Math.floor(Math.log10(1 - q))));
}
