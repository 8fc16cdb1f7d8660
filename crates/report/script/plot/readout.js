// The values under the pointer. They are samples, never interpolated.

import { resolved, significant } from "../number.js";

/**
 * @import { Curve, Plane } from "./scale.js"
 * @typedef {{ name: string, colour: string, text: string, dot?: [number, number] }} Reading
 */

/** How near the pointer must be to a point that no line leads to. */
const REACH_PX = 8;

/**
 * The time of the nearest sample, and what each series has there.
 * @type {(plane: Plane, time: number) => { time: number, heading: string, readings: Reading[] }}
 */
export function readAt(plane, time) {
  const { chart, x, y } = plane;
  const perPixel = (x.high - x.low) / (chart.frame[2] - chart.frame[0]);
  /** @param {number} at */
  const timeText = (at) => `${resolved(at, perPixel / 2)} ${x.label}`;
  const found = chart.series.map((series) => ("x" in series ? nearestSample(plane, series, time, REACH_PX * perPixel) : -1));
  const times = chart.series.flatMap((series, at) => ("x" in series && found[at] >= 0 ? [series.x[found[at]]] : []));
  const snapped = times.sort((a, b) => Math.abs(a - time) - Math.abs(b - time))[0] ?? time;

  /** @type {Reading[]} */
  const readings = [];
  chart.series.forEach((series, index) => {
    const [at, { name, colour }] = [found[index], series];
    if (series.mark === "boxes") {
      const [starts, ends, upper, lower] = series.edges;
      const box = starts.findIndex((start, each) => start - perPixel <= time && time <= ends[each] + perPixel);
      const lane = upper && y.lanes[Math.round((upper[box] + lower[box]) / 2)];
      if (box >= 0) readings.push({ colour, name: lane ?? "", text: name });
    } else if (series.mark === "level") {
      if (name) readings.push({ colour, name, text: significant(series.at) });
    } else if (series.mark !== "events" && at >= 0) {
      const [when, value] = [series.x[at], series.y[at]];
      // Thinned series and scattered points have times of their own.
      const aside = timeText(when) === timeText(snapped) ? "" : ` at ${timeText(when)}`;
      const lane = y.lanes[Math.round(value)];
      /** @type {Reading} */
      const reading = { colour, name: lane ?? (name || y.label), text: (lane ? name : valueText(series, at)) + aside };
      if (series.mark !== "band" && when >= x.low && when <= x.high && (!y.log || value > 0)) reading.dot = [x.pixel(when), y.pixel(value)];
      readings.push(reading);
    } else if (series.mark === "line") {
      readings.push({ colour, name: name || y.label, text: "no value" });
    }
  });
  return { time: snapped, heading: timeText(snapped), readings };
}

/** @type {(curve: Curve, at: number) => string} */
function valueText({ y, low, digits }, at) {
  const [lower, upper] = [low[at], y[at]].map((value) => significant(value, digits));
  if (lower === upper) return upper;
  return low[at] === -y[at] ? `±${upper}` : `${lower} to ${upper}`;
}

/**
 * Its index, or −1 in a gap. At a step it is the value that holds from then on.
 * @type {(plane: Plane, curve: Curve, time: number, reach: number) => number}
 */
function nearestSample({ x: window }, { mark, x, run }, time, reach) {
  let [best, least, onLine] = [-1, Infinity, false];
  for (let at = 0; at < x.length; at++) {
    // One outside the frame serves only if none is inside.
    const outside = x[at] < window.low || x[at] > window.high;
    const gap = Math.abs(x[at] - time) + (outside ? window.high - window.low : 0);
    if (gap <= least) [best, least] = [at, gap];
    onLine ||= mark !== "scatter" && run[at] === run[at + 1] && x[at] <= time && time <= x[at + 1];
  }
  return onLine || least <= reach ? best : -1;
}
