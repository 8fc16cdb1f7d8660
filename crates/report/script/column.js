// Reads the columns of numbers that `src/embed/column.rs` writes.

const DIGITS = "ABCDEFGHIJKLM-OPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+_";
const DIGIT_OF = new Map([...DIGITS].map((letter, digit) => [letter, digit]));

/** @param {import("./types").Column} column */
export function decode({ step, order, codes, knee }) {
  let at = 0;
  // Codes pass 32 bits, so shifts will not do.
  const read = () => {
    let number = 0;
    for (let weight = 1; ; weight *= 32) {
      const digit = DIGIT_OF.get(codes[at++]) ?? 0;
      number += (digit % 32) * weight;
      if (digit < 32) return number;
    }
  };
  const values = [];
  let code = 0;
  let slope = 0;
  while (at < codes.length) {
    const zigzag = read();
    const difference = zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
    for (let left = zigzag ? 1 : 1 + read(); left > 0; left--) {
      slope = order === 2 ? slope + difference : difference;
      code += slope;
      values.push(knee === undefined ? code * step : knee * Math.sinh(code * step));
    }
  }
  return Float64Array.from(values);
}
