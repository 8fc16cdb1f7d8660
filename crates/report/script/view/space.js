// Vectors, rotations, and tracks of them in time.

import { clamp } from "../number.js";

/** @import { Quaternion, Vector } from "../types" */

/** @type {Vector[]} */
export const UNIT_AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
/** @type {Vector} */
export const ORIGIN = [0, 0, 0];

/**
 * a + factor b
 * @type {(a: Vector, b: Vector, factor?: number) => Vector}
 */
export const plus = (a, b, factor = 1) => [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];

/** @type {(a: Vector, b: Vector) => number} */
export const inner = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** @type {(a: Vector) => number} */
export const norm = (a) => Math.sqrt(inner(a, a));

/** @type {(a: Vector) => Vector} */
export const unit = (a) => plus(ORIGIN, a, 1 / (norm(a) || 1));

/** @type {(q: Quaternion, v: Vector) => Vector} */
export function rotate([w, ...u], v) {
  // v′ = v + 2w u × v + 2 u × (u × v)
  const swing = cross(u, v);
  return plus(plus(v, swing, 2 * w), cross(u, swing), 2);
}

/**
 * The index of the last of `times` that is not after `t`, or else 0.
 * @type {(times: ArrayLike<number>, t: number) => number}
 */
export function indexAt(times, t) {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= t) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * The samples on both sides of `t`, and how far it lies between them.
 * @type {(times: Float64Array, t: number) => [number, number, number]}
 */
function bracket(times, t) {
  const before = indexAt(times, t);
  const after = Math.min(before + 1, times.length - 1);
  return [before, after, clamp((t - times[before]) / (times[after] - times[before] || Infinity), 0, 1)];
}

/**
 * A column that ends early holds zeros.
 * @type {(columns: Float64Array[], at: number) => Vector}
 */
export const vectorOf = ([x, y, z], at) => [x[at] ?? 0, y[at] ?? 0, z[at] ?? 0];

/** @type {(times: Float64Array, columns: Float64Array[], t: number) => Vector} */
export function vectorAt(times, columns, t) {
  const [before, after, fraction] = bracket(times, t);
  const start = vectorOf(columns, before);
  return plus(start, plus(vectorOf(columns, after), start, -1), fraction);
}

/**
 * A steady rotation between the samples (slerp).
 * @type {(times: Float64Array, columns: Float64Array[], t: number) => Quaternion}
 */
export function rotationAt(times, columns, t) {
  const [before, after, fraction] = bracket(times, t);
  const angle = Math.acos(Math.min(columns.reduce((sum, part) => sum + part[before] * part[after], 0), 1)) || 1e-9;
  const [early, late] = [Math.sin((1 - fraction) * angle), Math.sin(fraction * angle)];
  const [w, x, y, z] = columns.map((part) => early * part[before] + late * part[after]);
  const size = Math.hypot(w, x, y, z);
  return [w / size, x / size, y / size, z / size];
}
