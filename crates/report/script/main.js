// Finds the page's data blocks, and brings each to life.

import { element } from "./dom.js";
import { TimeFigure, TimeWindow } from "./plot/figure.js";
import { mountView } from "./view/panel.js";

const PLOT_HINT = "Point at a plot for its values. Drag across it, pinch, or scroll with Ctrl to zoom; drag with Shift to move; double-click to reset.";

/**
 * Plots on the same time axis zoom together.
 * @type {Map<string, TimeWindow>}
 */
const timeWindows = new Map();

/** @type {(figure: HTMLElement, data: import("./types").FigureData) => void} */
function mountFigure(figure, data) {
  if (!timeWindows.size) {
    const thinning = data.thinned_to ? ` To keep the page small, each series is thinned to about ${data.thinned_to} points that keep its peaks.` : "";
    figure.before(element("p", { className: "hint" }, PLOT_HINT + thinning));
  }
  const axis = JSON.stringify(data.x);
  const time = timeWindows.get(axis) ?? new TimeWindow(data.x);
  timeWindows.set(axis, time);
  new TimeFigure(figure, data, time);
}

for (const { parentElement: holder, textContent } of document.querySelectorAll('script[type="application/json"]')) {
  // Each on its own, so that one that fails leaves the others working.
  if (holder) queueMicrotask(() => (holder.matches(".view") ? mountView : mountFigure)(holder, JSON.parse(textContent)));
}
