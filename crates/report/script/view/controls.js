// The view's sliders, its legend and its figures.

import { button, element, freshContext, swatch } from "../dom.js";
import { clamp, distance, resolved, significant } from "../number.js";
import { drawSymbol } from "../symbols.js";
import { COLOURS, crossesLast } from "./draw.js";
import { MOST_GAIN_STEPS } from "./scene.js";
import { norm, plus } from "./space.js";

/**
 * @import { Scene } from "./scene.js"
 * @typedef {{ row: HTMLElement, update: () => void }} Control
 */

/** Play takes this long over a revolution, or over the whole of a shorter run. */
const PLAY_S = 8;

/** @type {(scene: Scene, t: number) => string} */
function clockText({ data: { clock }, path }, t) {
  const span = Math.min(path.end_s, path.period_s ?? Infinity) || 1;
  return `${resolved(t / clock.unit_s, span / clock.unit_s / 2000)} ${clock.unit}`;
}

/** @type {(name: string, input: HTMLInputElement, read: () => [number, string], ...before: HTMLElement[]) => Control} */
function sliderRow(name, input, read, ...before) {
  const output = element("output");
  const track = element("div", { className: "track" }, Object.assign(input, { ariaLabel: name }));
  const update = () => {
    const [value, text] = read();
    input.value = String(value);
    output.value = input.ariaValueText = text;
  };
  return { row: element("div", { className: "slider" }, element("span", {}, name, ...before), track, output), update };
}

/** @type {(most: number, choose: (index: number) => void) => HTMLInputElement} */
function indexInput(most, choose) {
  const input = element("input", { type: "range", max: String(most) });
  input.oninput = () => choose(input.valueAsNumber);
  return input;
}

/** @type {(scene: Scene, changed: () => void) => Control} */
export function gainSlider(scene, changed) {
  const input = indexInput(MOST_GAIN_STEPS, (step) => {
    scene.gainStep = step;
    changed();
  });
  return sliderRow("Error magnified", input, () => [scene.gainStep, `× ${scene.gain.toLocaleString("en")}`]);
}

/** @type {(scene: Scene, changed: () => void) => Control} */
export function memberSlider(scene, changed) {
  const input = indexInput(scene.paths.length - 1, (index) => {
    const phase = scene.time / scene.path.end_s;
    scene.path = scene.paths[index];
    scene.time = phase * scene.path.end_s;
    changed();
  });
  return sliderRow("Member", input, () => [scene.paths.indexOf(scene.path), scene.path.member?.label ?? ""]);
}

/** @type {(scene: Scene, changed: () => void) => Control} */
export function timeSlider(scene, changed) {
  const start = scene.path.t[0];
  const lap = () => Math.min(scene.path.end_s - start, scene.path.period_s ?? Infinity);
  /** @param {number} t */
  const go = (t) => {
    scene.time = clamp(t, start, scene.path.end_s);
    changed();
  };
  const input = element("input", { type: "range", min: String(start), step: "any" });
  input.oninput = () => go(input.valueAsNumber);
  // The browser's own steps would skip whole revolutions of a long run.
  input.onkeydown = (event) => {
    const laps = { ArrowLeft: -0.01, ArrowDown: -0.01, ArrowRight: 0.01, ArrowUp: 0.01, PageDown: -1, PageUp: 1 }[event.key];
    if (!laps || event.altKey) return;
    event.preventDefault();
    go(scene.time + laps * lap());
  };

  let frame = 0;
  /** @param {boolean} playing */
  const setPlaying = (playing, last = performance.now()) => {
    cancelAnimationFrame(frame);
    play.textContent = play.ariaLabel = play.title = playing ? "Pause" : "Play";
    frame = playing ? requestAnimationFrame((now) => {
      const t = scene.time + (clamp(now - last, 0, 200) / 1000 / PLAY_S) * lap();
      go(scene.path.member ? t % scene.path.end_s : t);
      setPlaying(scene.time < scene.path.end_s, now);
    }) : 0;
  };
  const play = button("Play", "Play", () => {
    if (!frame && scene.time >= scene.path.end_s) go(start);
    setPlaying(!frame);
  });
  const jumps = [
    button("‹", "Previous event", () => go(scene.events.findLast(({ t }) => t < scene.time - scene.instant)?.t ?? start)),
    button("›", "Next event", () => go(scene.events[scene.pastEvents().length]?.t ?? Infinity)),
  ];
  const control = sliderRow("Time", input, () => {
    input.max = String(scene.path.end_s);
    return [scene.time, clockText(scene, scene.time)];
  }, play, ...(scene.events.length ? jumps : []));
  if (scene.events.length) input.before(eventStrip(scene));
  return control;
}

/**
 * The events along the time slider.
 * @param {Scene} scene
 */
function eventStrip({ events, path: { t: [start], end_s } }) {
  const strip = element("canvas");
  // The slider's thumb stops this far from its ends.
  const inset = 8;
  new ResizeObserver(() => {
    const context = freshContext(strip);
    for (const { t, symbol, colour } of crossesLast(events)) {
      drawSymbol(context, symbol, colour, inset + ((t - start) / (end_s - start || 1)) * (strip.clientWidth - 2 * inset), 6);
    }
  }).observe(strip);
  return strip;
}

/** @param {Scene} scene */
export function legend({ path, vehicle, events }) {
  /** @type {[string, string][]} */
  const lines = [];
  if (path.error) lines.push([COLOURS.reference, "reference"], [COLOURS.truth, "truth, last revolution"], [COLOURS.earlier, "truth, at other times"]);
  else if (!path.member) lines.push([COLOURS.truth, "truth so far"], [COLOURS.earlier, "to come"]);
  if (vehicle?.attitude) COLOURS.axes.forEach((colour, axis) => lines.push([colour, `body ${"xyz"[axis]}`]));
  if (vehicle?.push) lines.push([COLOURS.push, vehicle.attitude ? "thrust" : "acceleration"]);
  const marks = [...new Map(events.map((event) => [event.name, event])).values()].map(({ name, symbol, colour }) => {
    const icon = element("canvas", { width: 24, height: 24 });
    const context = icon.getContext("2d");
    context?.scale(2, 2);
    if (context) drawSymbol(context, symbol, colour, 6, 6);
    return element("span", {}, icon, name);
  });
  return element("div", { className: "legend" }, ...lines.map(([colour, name]) => element("span", {}, swatch(colour), name)), ...marks);
}

/**
 * The figures at the slider's time, none of them magnified.
 * @param {Scene} scene
 */
export function facts(scene) {
  const { path, vehicle, centre } = scene;
  const position = scene.place(path);
  const rows = [
    ...(path.member?.facts ?? []),
    [`From the ${centre.name}'s centre`, distance(norm(position))],
    ["x, y, z (km)", position.map((km) => resolved(km, norm(position) / 2000)).join(", ")],
  ];
  if (path.error) rows.push(["Position error", distance(norm(plus(position, scene.place(path, 0), -1)))]);
  if (vehicle?.push) {
    const size = significant(norm(scene.push()), 3);
    rows.push(vehicle.attitude ? ["Thrust", `${size} N`] : ["Acceleration, without gravity", `${size} m/s²`]);
  }
  if (scene.events.length) {
    const past = scene.pastEvents();
    const latest = past.filter(({ t }) => t === past[past.length - 1].t);
    const words = latest.map(({ name, detail }) => `${name}: ${detail}`).join("; ");
    rows.push(["Last event", latest.length ? `${clockText(scene, latest[0].t)}, ${words}` : "none yet"]);
  }
  return rows.map(([name, value]) => element("div", { className: name === "Last event" ? "wide" : "" }, element("dt", {}, name), element("dd", {}, value)));
}
