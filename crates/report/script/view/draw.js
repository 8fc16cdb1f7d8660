// One picture of the scene.

import { INK, SOFT } from "../dom.js";
import { roundStep } from "../number.js";
import { fillDisc } from "../symbols.js";
import { UNIT_AXES, indexAt, norm, plus, unit } from "./space.js";

/**
 * @import { Vector } from "../types"
 * @import { Camera } from "./camera.js"
 * @import { Painter, Sphere } from "./painter.js"
 * @import { Scene } from "./scene.js"
 */

export const COLOURS = { reference: "#b4bbc5", truth: "#0072b2", earlier: "#7db8dc", push: "#805428", axes: ["#d55e00", "#009e73", "#be64a0"] };
/** @type {Record<string, string[] | undefined>} */
const DAY_AND_NIGHT = { Earth: ["#d3e6f7", "#8ea3bf"], Sun: ["#ffd75e", "#e0a500"] };
const ROCK = ["#d9dadc", "#63676e"];
const GRID_LINES = 6;
/** Of a longer reference one revolution is drawn, for more would be slow and would hide the rest. */
const MOST_REVOLUTIONS = 8;

/**
 * The length of the scale bar, which is also the spacing of the grid.
 * @param {Camera} camera
 */
export const scaleKm = (camera) => roundStep(camera.reachKm / 6);

/**
 * A fault is detected and isolated at all but the same place, and its cross is to lie on top.
 * @param {import("../types").EventData[]} events
 */
export const crossesLast = (events) => events.toSorted((a, b) => Number(a.symbol === "cross") - Number(b.symbol === "cross"));

/** @type {(painter: Painter, scene: Scene) => void} */
export function drawScene(painter, scene) {
  /** @type {Sphere[]} */
  const spheres = scene.bodies.map((body) => {
    const centre = scene.place(body);
    const toSun = scene.sun && body.name !== "Sun" ? unit(plus(scene.place(scene.sun), centre, -1)) : undefined;
    return { centre, radiusKm: body.radius_km, colours: DAY_AND_NIGHT[body.name] ?? ROCK, toSun };
  });
  const vehicle = scene.place(scene.path, scene.gain);
  painter.among(spheres, () => {
    drawGrid(painter);
    painter.line([vehicle, [vehicle[0], vehicle[1], 0]], "#c3c9d1", 1);
    for (const body of scene.inertial ? scene.bodies : []) {
      painter.line(scene.line(body).slice(0, indexAt(body.t, scene.path.t[scene.path.t.length - 1]) + 1), "#d9d2c0", 1);
    }
    if (scene.path.member) drawFamily(painter, scene);
    else drawRun(painter, scene, vehicle);
  });
  const names = spheres.map((sphere, at) => ({ name: scene.bodies[at].name, position: sphere.centre, radius: painter.radius(sphere) }));
  for (const point of scene.points) {
    const position = scene.place(point);
    if (painter.hides(spheres, position)) continue;
    painter.symbol(position, "dot", SOFT);
    names.push({ name: point.name, position, radius: 2 });
  }
  drawNames(painter, names);
  painter.context.globalAlpha = painter.hides(spheres, vehicle) ? 0.35 : 1;
  drawVehicle(painter, scene, painter.project(vehicle));
  painter.context.globalAlpha = 1;
  drawCompass(painter, scene);
}

/**
 * A round patch of the x-y plane through the central body.
 * @param {Painter} painter
 */
function drawGrid(painter) {
  const step = scaleKm(painter.camera);
  const [x, y] = painter.camera.target.map((km) => Math.round(km / step));
  for (let line = 1 - GRID_LINES; line < GRID_LINES; line++) {
    const half = Math.sqrt(GRID_LINES ** 2 - line ** 2);
    // In pieces, since each is wholly before or behind a body.
    const along = Array.from({ length: 25 }, (_, at) => half * (at / 12 - 1));
    painter.line(along.map((it) => [(x + line) * step, (y + it) * step, 0]), "#8894a428", 1);
    painter.line(along.map((it) => [(x + it) * step, (y + line) * step, 0]), "#8894a428", 1);
  }
}

/** @type {(painter: Painter, scene: Scene) => void} */
function drawFamily(painter, scene) {
  for (const path of scene.paths) {
    if (path.member?.backdrop) painter.line(scene.line(path), `${path.member.colour}90`, 1);
  }
  painter.line(scene.line(scene.path), "#fff", 6);
  painter.line(scene.line(scene.path), scene.path.member?.colour ?? INK, 3);
}

/** @type {(painter: Painter, scene: Scene, vehicle: Vector) => void} */
function drawRun(painter, scene, vehicle) {
  const { path, time, gain } = scene;
  const truth = scene.line(path);
  const period = path.period_s ?? Infinity;
  const since = time - period;
  const last = indexAt(path.t, path.end_s + scene.instant);
  const reference = path.error ? scene.line(path, "reference") : [];
  if (path.end_s - path.t[0] > MOST_REVOLUTIONS * period) {
    painter.line(truth.slice(0, last + 1), COLOURS.earlier, 0.6);
    painter.line(reference.slice(indexAt(path.t, since), indexAt(path.t, Math.max(time, path.t[0] + period)) + 2), COLOURS.reference, 3);
  } else {
    painter.line(reference, COLOURS.reference, 3);
    painter.line(truth.slice(0, last + 1), COLOURS.earlier, 1);
  }
  if (path.error) {
    painter.line([scene.place(path, 0), vehicle], INK, 1);
    painter.symbol(scene.place(path, 0), "circle", SOFT);
  }
  painter.line([...truth.slice(indexAt(path.t, since), indexAt(path.t, time) + 1), vehicle], COLOURS.truth, 2);
  for (const { t, symbol, colour, direction } of crossesLast(scene.pastEvents())) {
    const position = scene.place(path, gain, t);
    painter.context.globalAlpha = t < since && symbol !== "cross" ? 0.3 : 1;
    painter.symbol(position, symbol, colour);
    if (direction && t >= since) painter.arrow(painter.project(position), scene.orient(direction, t), { length: 26, colour, width: 1.5 });
  }
  painter.context.globalAlpha = 1;
}

/**
 * Names that would overlap an earlier one are left out.
 * @type {(painter: Painter, names: { name: string, position: Vector, radius: number }[]) => void}
 */
function drawNames(painter, names) {
  /** @type {Vector[]} */
  const taken = [];
  for (const { name, position, radius } of names) {
    const at = plus(painter.project(position), [0, -radius - 10, 0]);
    if (!painter.shows(at) || taken.some(([x, y]) => Math.abs(x - at[0]) < 30 && Math.abs(y - at[1]) < 13)) continue;
    taken.push(at);
    painter.label(name, at[0], at[1]);
  }
}

/** @type {(painter: Painter, scene: Scene, at: Vector) => void} */
function drawVehicle(painter, scene, at) {
  const arrows = scene.bodyAxes().map((direction, axis) => ({ direction, length: 42, colour: COLOURS.axes[axis], width: 2.5, label: "xyz"[axis] }));
  if (norm(scene.push()) > 0) arrows.push({ direction: unit(scene.push()), length: 60, colour: COLOURS.push, width: 2.5, label: "" });
  arrows.sort((a, b) => painter.camera.facing(a.direction)[2] - painter.camera.facing(b.direction)[2]);
  for (const arrow of arrows) painter.arrow(at, arrow.direction, arrow);
  fillDisc(painter.context, "#fff", at[0], at[1], 6.5);
  fillDisc(painter.context, "#000", at[0], at[1], 5);
}

/**
 * The axes, and the directions to the Sun and to the larger body, which mostly lie outside the view.
 * @type {(painter: Painter, scene: Scene) => void}
 */
function drawCompass(painter, scene) {
  /** @type {Vector} */
  const at = [78, painter.camera.height - 68, 0];
  UNIT_AXES.forEach((axis, index) => painter.arrow(at, axis, { length: 26, colour: SOFT, width: 1.25, label: "xyz"[index] }));
  const larger = scene.bodies.slice(1, 2).filter((body) => body.name !== "Sun");
  for (const body of [...larger, ...(scene.sun ? [{ name: "Sun", ...scene.sun }] : [])]) {
    const direction = unit(plus(scene.place(body), scene.place(scene.path), -1));
    if (norm(scene.place(body)) > 0) painter.arrow(at, direction, { length: 46, colour: body.name === "Sun" ? "#a87b00" : "#33507a", width: 1, label: body.name });
  }
}
