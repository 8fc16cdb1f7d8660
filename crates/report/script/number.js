// Numbers for people to read.

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * At most `digits` significant digits, with an exponent only when very large or small. Whole digits are never rounded away.
 * @param {number} value
 */
export function significant(value, digits = 4) {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(clamp(digits, 1, 15)));
  let text = String(rounded);
  if (size >= 1e7 || (size < 1e-3 && size > 0)) text = rounded.toExponential().replace("+", "");
  else if (size >= 10 ** digits) text = value.toFixed(0);
  return text.replaceAll("-", "−");
}

/**
 * Rounded to the last digit that tells apart values `resolution` apart.
 * @type {(value: number, resolution: number) => string}
 */
export function resolved(value, resolution) {
  const place = Math.floor(Math.log10(resolution) + 1e-9);
  const count = Math.round(value / 10 ** place);
  return count ? significant(count * 10 ** place, String(Math.abs(count)).length) : "0";
}

/**
 * The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10) * decade;
}

/** @param {number} km */
export function distance(km) {
  if (km >= 1e6) return `${significant(km / 1e6)} million km`;
  return km >= 1 ? `${significant(km)} km` : `${significant(km * 1e3)} m`;
}
