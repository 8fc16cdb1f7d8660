// Makes a figure's charts against time zoom, and show values under the pointer.

import { decode } from "../column.js";
import { button, element, freshContext, oncePerFrame, swatch } from "../dom.js";
import { listen } from "../gestures.js";
import { clamp } from "../number.js";
import { drawChart } from "./marks.js";
import { readAt } from "./readout.js";
import { layPlane, readChart } from "./scale.js";

/**
 * @import { FigureData } from "../types"
 * @import { Chart, Plane, Range } from "./scale.js"
 */

/** As a fraction of the whole time axis. */
const NARROWEST = 1e-7;
const SHORTEST_DRAG_PX = 5;

/** The stretch of time that a page's plots show, all together. */
export class TimeWindow extends EventTarget {
  /** @type {Range | undefined} */
  zoomed;

  /** @param {Range} whole */
  constructor(whole) {
    super();
    this.whole = whole;
  }

  get shown() {
    return this.zoomed ?? this.whole;
  }

  /**
   * @param {number} low
   * @param {number} span
   */
  show(low, span) {
    const all = this.whole.high - this.whole.low;
    span = clamp(span, NARROWEST * all, all);
    low = clamp(low, this.whole.low, this.whole.high - span);
    this.zoomed = span < all * (1 - 1e-9) ? { low, high: low + span } : undefined;
    this.dispatchEvent(new Event("change"));
  }
}

export class TimeFigure {
  /** @type {Chart[] | undefined} */
  #charts;
  /** @type {Plane[] | undefined} */
  #planes;
  /** Where the pointer is: in which chart, and how far along it from 0 to 1. */
  #pointer = { chart: 0, along: 0.5, shown: false };
  /** @type {number[] | undefined} */
  #selection;
  #inSight = false;
  #canvas = element("canvas", { hidden: true });
  #marks = element("div");
  #tip = element("div", { className: "tip", role: "status", hidden: true });
  #reset = button("Reset", "Show the whole time", () => this.time.show(0, Infinity));

  /**
   * @param {HTMLElement} figure
   * @param {FigureData} data
   * @param {TimeWindow} time
   */
  constructor(figure, data, time) {
    this.data = data;
    this.time = time;
    const ariaLabel = `Zoom and read: ${data.charts.map((chart) => chart.title).join(", ")}`;
    this.cover = element("div", { className: "cover", tabIndex: 0, role: "application", ariaLabel }, this.#canvas, this.#marks, this.#tip);
    // Other charts may stand to the right.
    this.width = Math.max(...data.charts.map((chart) => chart.frame[2])) + 20;
    this.cover.style.width = `${(100 * this.width) / data.size[0]}%`;
    this.#reset.hidden = true;
    figure.append(this.cover, this.#reset);

    const redraw = oncePerFrame(() => this.#draw());
    time.addEventListener("change", () => {
      this.#planes = undefined;
      redraw();
    });
    new ResizeObserver(redraw).observe(figure);
    new IntersectionObserver((entries) => {
      this.#inSight = entries[entries.length - 1].isIntersecting;
      redraw();
    }, { rootMargin: "100px" }).observe(figure);
    this.#listen();
  }

  /** Decoded when first needed, so that a long page opens at once. */
  get planes() {
    if (!this.#charts) {
      const times = decode(this.data.times);
      this.#charts = this.data.charts.map((chart) => readChart(chart, times));
    }
    return (this.#planes ??= this.#charts.map((chart) => layPlane(chart, this.data.x, this.time.zoomed)));
  }

  #listen() {
    const { time, data: { charts } } = this;
    const [left, , right] = charts[0].frame;
    const perPixel = () => this.width / this.cover.clientWidth;
    /** @param {{ x: number }} spot */
    const along = ({ x }) => (x * perPixel() - left) / (right - left);
    const span = () => time.shown.high - time.shown.low;
    /** @param {{ x: number, y: number }} [spot] */
    const hover = (spot) => {
      const y = (spot?.y ?? 0) * perPixel();
      const chart = charts.findIndex(({ frame }) => y >= frame[1] && y <= frame[3]);
      if (spot && chart >= 0 && Math.abs(along(spot) - 0.5) <= 0.51) this.#pointer = { chart, along: clamp(along(spot), 0, 1), shown: true };
      else this.#pointer.shown = false;
      this.#mark();
    };
    listen(this.cover, {
      hover,
      drag: (_, to, start, touch) => {
        const selecting = !touch && Math.abs(to.x - start.x) >= SHORTEST_DRAG_PX;
        this.#selection = selecting ? [start, to].map((end) => clamp(along(end), 0, 1)).sort((a, b) => a - b) : undefined;
        hover(to);
      },
      release: (done) => {
        const [from, to] = this.#selection ?? [0, 0];
        this.#selection = undefined;
        if (done && to > from) time.show(time.shown.low + from * span(), (to - from) * span());
        else this.#mark();
      },
      pan: (from, to) => time.show(time.shown.low + (along(from) - along(to)) * span(), span()),
      zoom: (factor, about) => {
        const fixed = about ? clamp(along(about), 0, 1) : this.#pointer.along;
        const next = Math.max(span() / factor, NARROWEST * (time.whole.high - time.whole.low));
        time.show(time.shown.low + fixed * (span() - next), next);
      },
      arrow: (across, down, shift) => {
        const wanted = this.#pointer.along + (shift ? 0 : across / 50);
        this.#pointer = { chart: clamp(this.#pointer.chart + down, 0, charts.length - 1), along: clamp(wanted, 0, 1), shown: true };
        time.show(time.shown.low + (shift ? across / 5 : wanted - this.#pointer.along) * span(), span());
      },
      reset: () => time.show(0, Infinity),
    });
  }

  #draw() {
    this.#reset.hidden = !this.time.zoomed;
    this.#canvas.hidden = !this.time.zoomed || !this.#inSight;
    if (!this.#canvas.hidden) {
      const context = freshContext(this.#canvas, this.width);
      for (const plane of this.planes) drawChart(context, plane, this.data.margin);
    }
    this.#mark();
  }

  /** The selection, the cursor and its values are elements, so that moving them draws no chart again. */
  #mark() {
    const { charts, size } = this.data;
    const [left, top, right] = charts[0].frame;
    const height = charts[charts.length - 1].frame[3] - top;
    /** @type {(mark: HTMLElement, ...box: number[]) => HTMLElement} */
    const put = (mark, ...box) => {
      box.forEach((px, at) => mark.style.setProperty(["left", "top", "width", "height"][at], `${(100 * px) / (at % 2 ? size[1] : this.width)}%`));
      return mark;
    };
    this.#marks.replaceChildren();
    if (this.#selection) {
      const [from, to] = this.#selection.map((along) => left + along * (right - left));
      this.#marks.append(put(element("div", { className: "selection" }), from, top, to - from, height));
    }
    const { chart, along, shown } = this.#pointer;
    this.#tip.hidden = !shown;
    if (!shown) return;
    const plane = this.planes[chart];
    const { time, heading, readings } = readAt(plane, plane.x.low + along * (plane.x.high - plane.x.low));
    const x = clamp(plane.x.pixel(time), left, right);
    this.#marks.append(put(element("div", { className: "cursor" }), x, top, 0, height));
    for (const { dot, colour } of readings) if (dot) this.#marks.append(put(swatch(colour), ...dot));
    const rows = readings.map(({ name, colour, text }) => element("div", {}, swatch(colour), element("span", {}, name), element("b", {}, text)));
    this.#tip.replaceChildren(element("strong", {}, heading), ...rows);
    this.#tip.classList.toggle("leftward", x > (left + right) / 2);
    put(this.#tip, x, plane.chart.frame[1]);
  }
}
