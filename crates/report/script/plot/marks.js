// Draws a zoomed chart over the static one, whose title, legend and axis labels stay in sight.

import { SOFT } from "../dom.js";
import { drawSymbol, fillWithin, strokeThrough } from "../symbols.js";
import { ticks } from "./scale.js";

/** @import { Curve, Plane, Series } from "./scale.js" */

/** The width of the vertical axis's own label. */
const AXIS_LABEL_PX = 20;
/** A canvas strokes many short lines much faster than one long one that crosses itself. */
const STROKE_POINTS = 64;

/** @type {(context: CanvasRenderingContext2D, plane: Plane, margin: number) => void} */
export function drawChart(context, plane, margin) {
  const [left, top, right, bottom] = plane.chart.frame;
  drawAxes(context, plane, margin);
  context.save();
  context.beginPath();
  context.rect(left, top - 1, right - left, bottom - top + 2);
  context.clip();
  for (const series of plane.chart.series) {
    context.globalAlpha = series.opacity ?? 1;
    context.setLineDash(series.dashed ? [6, 4] : []);
    drawSeries(context, plane, series);
  }
  context.restore();
}

/** @type {(context: CanvasRenderingContext2D, plane: Plane, margin: number) => void} */
function drawAxes(context, { chart, x, y }, margin) {
  const [left, top, right, bottom] = chart.frame;
  // The names of lanes do not change.
  const room = y.lanes.length ? 6 : margin - AXIS_LABEL_PX;
  context.fillStyle = "#fff";
  context.fillRect(left - room, top - 7, right - left + room + 20, bottom - top + 14);
  if (chart.labelled) context.fillRect(left - 20, bottom, right - left + 40, 22);
  context.fillStyle = SOFT;
  context.textAlign = "right";
  for (const [value, label] of ticks(y, Math.max((bottom - top) / 28, 3))) {
    strokeThrough(context, "#e8ebef", 1, [left - 3, y.pixel(value)], [right, y.pixel(value)]);
    if (!y.lanes.length) context.fillText(label, left - 7, y.pixel(value), room - 7);
  }
  context.textAlign = "center";
  for (const [value, label] of ticks(x, (right - left) / 80)) {
    strokeThrough(context, "#e8ebef", 1, [x.pixel(value), top], [x.pixel(value), bottom + 3]);
    if (chart.labelled) context.fillText(label, x.pixel(value), bottom + 13);
  }
  strokeThrough(context, "#a0a8b2", 1, [left, top], [left, bottom], [right, bottom]);
}

/** @type {(context: CanvasRenderingContext2D, plane: Plane, series: Series) => void} */
function drawSeries(context, plane, series) {
  const { chart: { frame: [left, top, right, bottom] }, x, y } = plane;
  const { colour, width, symbol } = series;
  if (series.mark === "level") {
    if (!y.log || series.at >= 10 ** y.low) strokeThrough(context, colour, width, [left, y.pixel(series.at)], [right, y.pixel(series.at)]);
  } else if (series.mark === "events") {
    for (const at of series.at) strokeThrough(context, colour, width, [x.pixel(at), top], [x.pixel(at), bottom]);
  } else if (series.mark === "boxes") {
    const [starts, ends, ...heights] = series.edges;
    context.fillStyle = colour;
    starts.forEach((start, at) => {
      if (ends[at] < x.low || start > x.high) return;
      const [from, to] = [Math.max(x.pixel(start), left), Math.min(x.pixel(ends[at]), right)];
      const [upper, lower] = heights.length ? heights.map((edge) => y.pixel(edge[at])) : [top, bottom];
      context.fillRect(from, upper, Math.max(to - from, 1), lower - upper);
    });
  } else if (series.mark === "band") {
    const lowers = visibleRuns(plane, series, series.low);
    visibleRuns(plane, series, series.y).forEach((upper, at) => fillWithin(context, colour, ...upper, ...lowers[at].reverse()));
  } else {
    for (const run of series.mark === "line" ? visibleRuns(plane, series, series.y) : []) {
      if (run.length === 1) drawSymbol(context, "dot", colour, run[0][0], run[0][1]);
      for (let at = 0; at + 1 < run.length; at += STROKE_POINTS) strokeThrough(context, colour, width, ...run.slice(at, at + STROKE_POINTS + 1));
    }
    if (!symbol) return;
    series.x.forEach((at, index) => {
      const value = series.y[index];
      if (at >= x.low && at <= x.high && (!y.log || value > 0)) drawSymbol(context, symbol, colour, x.pixel(at), y.pixel(value));
    });
  }
}

/**
 * The unbroken stretches of a curve that reach into the frame, in pixels.
 * @type {(plane: Plane, curve: Curve, values: Float64Array) => number[][][]}
 */
function visibleRuns({ x, y }, curve, values) {
  /** @type {number[][][]} */
  const runs = [];
  let joined = false;
  curve.x.forEach((time, at) => {
    const seen = (curve.x[at + 1] ?? time) >= x.low && (curve.x[at - 1] ?? time) <= x.high;
    const shown = seen && (!y.log || curve.mark === "band" || values[at] > 0);
    if (shown && !(joined && curve.run[at] === curve.run[at - 1])) runs.push([]);
    if (shown) runs[runs.length - 1].push([x.pixel(time), y.pixel(values[at])]);
    joined = shown;
  });
  return runs.map(thinRun);
}

/**
 * The first, highest, lowest and last point of each pixel column, which draw the same picture as all.
 * @param {number[][]} points
 */
function thinRun(points) {
  const kept = [];
  for (let first = 0, end = 0; first < points.length; first = end) {
    let [highest, lowest] = [first, first];
    for (end = first + 1; end < points.length && Math.floor(points[end][0]) === Math.floor(points[first][0]); end++) {
      if (points[end][1] < points[highest][1]) highest = end;
      if (points[end][1] > points[lowest][1]) lowest = end;
    }
    for (const at of new Set([first, Math.min(highest, lowest), Math.max(highest, lowest), end - 1])) kept.push(points[at]);
  }
  return kept;
}
