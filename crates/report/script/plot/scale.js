// A chart's data, and its axes over a stretch of time.

import { decode } from "../column.js";
import { clamp, resolved, roundStep, significant } from "../number.js";

/**
 * @import { AxisData, ChartData, SeriesData, Style } from "../types"
 * @typedef {Style & { mark: "line" | "scatter" | "band", x: Float64Array, y: Float64Array, low: Float64Array, run: Float64Array, digits: number }} Curve
 * @typedef {Curve | Style & { mark: "boxes", edges: Float64Array[] } | Extract<SeriesData, { mark: "events" | "level" }>} Series
 * @typedef {Omit<ChartData, "series"> & { series: Series[] }} Chart
 * @typedef {{ low: number, high: number }} Range
 * @typedef {AxisData & { pixel: (value: number) => number }} Scale
 * @typedef {{ chart: Chart, x: Scale, y: Scale }} Plane
 */

/** As in the static plots, smaller values lie on the axis's floor. */
const MOST_DECADES = 10;

/** @type {(data: ChartData, times: Float64Array) => Chart} */
export function readChart(data, times) {
  /** @type {(series: SeriesData) => Series} */
  const read = (series) => {
    if (series.mark === "boxes") return { ...series, edges: series.edges.map(decode) };
    if (!("y" in series)) return series;
    const y = decode(series.y);
    const mirrored = series.mark === "band" ? y.map((value) => -value) : y;
    return {
      ...series,
      x: decode(series.index).map((index) => times[index]),
      y,
      low: series.low ? decode(series.low) : mirrored,
      run: decode(series.run),
      digits: clamp(Math.floor(-Math.log10(series.y.step)), 4, 8),
    };
  };
  return { ...data, series: data.series.map(read) };
}

/**
 * The chart as the static plot has it, or zoomed to a stretch of time with its values fitted again.
 * @type {(chart: Chart, time: AxisData, zoomed?: Range) => Plane}
 */
export function layPlane(chart, time, zoomed) {
  const [left, top, right, bottom] = chart.frame;
  const values = zoomed && !chart.y.lanes.length ? fitValues(chart, zoomed) : undefined;
  return { chart, x: scaleOver({ ...time, ...zoomed }, left, right), y: scaleOver({ ...chart.y, ...values }, bottom, top) };
}

/** @type {(axis: AxisData, start: number, end: number) => Scale} */
function scaleOver(axis, start, end) {
  const { log, low, high } = axis;
  /** @param {number} value */
  const pixel = (value) => {
    const at = log ? Math.max(Math.log10(Math.max(value, 0)), low) : value;
    return start + ((at - low) / (high - low)) * (end - start);
  };
  return { ...axis, pixel };
}

/** @type {(chart: Chart, time: Range) => Range | undefined} */
function fitValues(chart, time) {
  const measure = chart.y.log ? Math.log10 : Number;
  let [low, high] = [Infinity, -Infinity];
  /** @param {number} at */
  const hold = (at) => {
    if (Number.isFinite(at)) [low, high] = [Math.min(low, at), Math.max(high, at)];
  };
  for (const { mark, x, y, low: lower, run } of chart.series.filter((series) => "x" in series)) {
    for (const values of new Set([y, lower])) {
      for (let at = 0; at < x.length; at++) {
        if (x[at] >= time.low && x[at] <= time.high) hold(measure(values[at]));
        if (mark === "scatter" || run[at] !== run[at + 1]) continue;
        // Where a line leaves the frame.
        for (const edge of [time.low, time.high]) {
          const fraction = (edge - x[at]) / (x[at + 1] - x[at]);
          if (fraction > 0 && fraction < 1) hold((1 - fraction) * measure(values[at]) + fraction * measure(values[at + 1]));
        }
      }
    }
  }
  if (low > high) return undefined;
  if (chart.y.log) low = Math.max(low, high - MOST_DECADES);
  const flat = high - low <= 1e-12 * Math.abs(high);
  const pad = flat ? (!chart.y.log && 0.1 * Math.abs(high)) || 1 : 0.05 * (high - low);
  return { low: low - pad, high: high + pad };
}

/**
 * About `most` round values, with their labels.
 * @type {(scale: Scale, most: number) => [number, string][]}
 */
export function ticks({ log, lanes, low, high }, most) {
  if (lanes.length) return lanes.map((name, lane) => [lane, name]);
  /** @type {(first: number, last: number) => number[]} */
  const whole = (first, last) => Array.from({ length: Math.floor(last) - Math.ceil(first) + 1 }, (_, at) => Math.ceil(first) + at);
  if (!log || high - low < 0.8) {
    const [first, last] = log ? [10 ** low, 10 ** high] : [low, high];
    const step = roundStep((last - first) / most);
    return whole(first / step, last / step).map((count) => [count * step, resolved(count * step, step)]);
  }
  const stride = Math.ceil((high - low) / most);
  const factors = high - low < 2 ? [1, 2, 5] : [1];
  return whole(low - 1, high)
    .filter((power) => power % stride === 0)
    .flatMap((power) => factors.map((factor) => factor * 10 ** power))
    .filter((value) => value >= 10 ** low && value <= 10 ** high)
    .map((value) => [value, significant(value, 1)]);
}
