// Puts the 3D view into its section, and joins its controls to the scene and the camera.

import { button, element, freshContext, oncePerFrame } from "../dom.js";
import { ZOOM_STEP, listen } from "../gestures.js";
import { distance } from "../number.js";
import { Camera, VIEWPOINTS } from "./camera.js";
import { facts, gainSlider, legend, memberSlider, timeSlider } from "./controls.js";
import { drawScene, scaleKm } from "./draw.js";
import { Painter } from "./painter.js";
import { Scene } from "./scene.js";
import { ORIGIN, UNIT_AXES, plus } from "./space.js";

const VIEW_HINT = "Drag to turn, and with Shift to move. Pinch, or scroll with Ctrl, to zoom. Keys: arrows, +, − and 0.";
/** An arrow key does what a drag of this length does. */
const KEY_PX = 20;

/** @type {(name: string, options: string[], choose: (option: string) => void) => HTMLLabelElement} */
function menu(name, options, choose) {
  const items = options.map((option) => element("option", {}, option));
  const select = element("select", { ariaLabel: name, disabled: options.length < 2 }, ...items);
  select.onchange = () => choose(select.value);
  return element("label", {}, name, select);
}

/**
 * The positions that the view must hold, to show these paths and the central body.
 * @type {(scene: Scene, paths: import("./scene.js").Path[]) => import("../types").Vector[]}
 */
function extent(scene, paths) {
  const limb = UNIT_AXES.flatMap((axis) => [-1, 1].map((side) => plus(ORIGIN, axis, side * scene.centre.radius_km)));
  return paths.flatMap((path) => scene.line(path).concat(path.error ? scene.line(path, "reference") : [])).concat(limb);
}

/** @type {(scene: Scene) => string} */
function frameText({ inertial, data, centre, path, gain }) {
  const axes = inertial ? `Inertial axes${data.inertial && ` (${data.inertial})`}` : "Rotating axes";
  const error = gain > 1 ? ` The error is magnified ${gain.toLocaleString("en")} times.` : " The error is to scale.";
  return `${axes}, centred on the ${centre.name}.${path.error ? error : ""}`;
}

/** @type {(section: HTMLElement, data: import("../types").SceneData) => void} */
export function mountView(section, data) {
  const [scene, camera] = [new Scene(data), new Camera()];
  const canvas = element("canvas", { tabIndex: 0, role: "application", ariaLabel: `3D view. ${VIEW_HINT}` });
  const [caption, scale, figures] = [element("div", { className: "frame" }), element("div", { className: "scale" }), element("dl")];
  const subjects = [...(scene.path.member ? ["family", "member"] : ["path", "vehicle"]), ...scene.bodies.map((body) => body.name)];
  let subject = subjects[0];
  const subjectBody = () => scene.bodies.find((body) => body.name === subject);

  const redraw = oncePerFrame(() => {
    const followed = subject === "vehicle" ? scene.path : subjectBody();
    if (followed) camera.anchor = scene.place(followed, scene.gain);
    // In print there is no view.
    if (!canvas.clientWidth) return;
    Object.assign(camera, { width: canvas.clientWidth, height: canvas.clientHeight });
    drawScene(new Painter(freshContext(canvas), camera), scene);
    caption.textContent = frameText(scene);
    scale.textContent = distance(scaleKm(camera));
    scale.style.width = `${scaleKm(camera) * camera.pixelsPerKm}px`;
    figures.replaceChildren(...facts(scene));
    for (const slider of sliders) slider.update();
  });
  /**
   * @template {unknown[]} Arguments
   * @param {(...given: Arguments) => unknown} change
   * @returns {(...given: Arguments) => void}
   */
  const redrawing = (change) => (...given) => {
    change(...given);
    redraw();
  };
  const reframe = () => {
    camera.frame(extent(scene, subject === "family" ? scene.paths.filter((path) => path.member?.backdrop) : [scene.path]));
    const radius = subjectBody()?.radius_km;
    if (radius) camera.reachKm = 5 * radius;
    else if (subject === "vehicle") camera.reachKm /= 4;
  };
  const reset = redrawing(() => {
    const isPlanar = scene.path.at[2].every((km) => Math.abs(km) < 1);
    camera.lookFrom(...VIEWPOINTS[isPlanar ? "steep" : "oblique"]);
    reframe();
  });
  /** @type {(choose: (option: string) => unknown) => (option: string) => void} */
  const reframing = (choose) => redrawing((option) => {
    choose(option);
    reframe();
  });

  const sliders = [timeSlider(scene, redraw)];
  if (scene.path.member) sliders.unshift(memberSlider(scene, redrawing(() => subject === "member" && reframe())));
  if (scene.path.error) sliders.push(gainSlider(scene, redraw));
  const toolbar = element("div", { className: "toolbar" },
    menu("Axes", scene.turn ? ["rotating", "inertial"] : ["inertial"], reframing((axes) => (scene.inertial = axes === "inertial"))),
    menu("Centre", scene.bodies.map((body) => body.name), reframing((name) => (scene.centre = scene.bodies.find((body) => body.name === name) ?? scene.centre))),
    menu("Look at", subjects, reframing((name) => (subject = name))),
    element("span", {}, "Along", ...["x", "y", "z"].map((axis) => button(axis, `Look along ${axis}`, redrawing(() => camera.lookFrom(...VIEWPOINTS[axis]))))),
    element("span", {},
      button("+", "Zoom in", redrawing(() => camera.zoom(ZOOM_STEP))),
      button("−", "Zoom out", redrawing(() => camera.zoom(1 / ZOOM_STEP))),
      button("Reset", "Reset the view", reset)));
  listen(canvas, {
    drag: redrawing((from, to) => camera.turn(to.x - from.x, to.y - from.y)),
    pan: redrawing((from, to) => camera.pan(to.x - from.x, to.y - from.y)),
    // What is followed stays in the middle.
    zoom: redrawing((factor, about) => camera.zoom(factor, subject === "vehicle" || subjectBody() ? undefined : about)),
    arrow: redrawing((across, down, shift) => camera[shift ? "pan" : "turn"](KEY_PX * across, KEY_PX * down)),
    reset,
  });

  section.querySelector("p")?.append(` ${VIEW_HINT}`);
  section.append(toolbar, element("div", { className: "stage" }, canvas, caption, scale), legend(scene), ...sliders.map((slider) => slider.row), figures);
  section.hidden = false;
  new ResizeObserver(redraw).observe(canvas);
  reset();
}
