// What the view shows: where each thing is at a time, in the chosen axes and from the chosen body.

import { decode } from "../column.js";
import { clamp, roundStep } from "../number.js";
import { ORIGIN, UNIT_AXES, indexAt, norm, plus, rotate, rotationAt, vectorAt, vectorOf } from "./space.js";

/**
 * @import { PathData, SceneData, Vector } from "../types"
 * @typedef {{ t: Float64Array, at: Float64Array[], error?: Float64Array[] }} Track
 * @typedef {Omit<PathData, keyof Track> & Track} Path
 */

/** The error is magnified by 1, 2, 5, 10, … up to this step. */
export const MOST_GAIN_STEPS = 27;

export class Scene {
  /**
   * Tracks as they are drawn, each with the settings that it was last worked out for.
   * @type {Map<Float64Array[], Map<string, { settings: string, points: Vector[] }>>}
   */
  #lines = new Map();

  /** @param {SceneData} data */
  constructor(data) {
    const { sky, vehicle } = data;
    this.data = data;
    this.skyTimes = decode(sky.t);
    this.bodies = sky.bodies.map((body) => ({ ...body, t: this.skyTimes, at: body.at.map(decode) }));
    this.points = sky.points.map((point) => ({ ...point, t: this.skyTimes, at: point.at.map(decode) }));
    this.sun = sky.sun && { t: this.skyTimes, at: sky.sun.map(decode) };
    this.turn = sky.inertial_from_rotating?.map(decode);
    /** @type {Path[]} */
    this.paths = data.paths.map((path) => ({ ...path, t: decode(path.t), at: path.at.map(decode), error: path.error?.map(decode) }));
    this.vehicle = vehicle && { t: decode(vehicle.t), attitude: vehicle.rotating_from_body?.map(decode), push: vehicle.push?.map(decode) };
    this.events = data.events ?? [];

    // What the reader chooses.
    this.path = this.paths[data.first ?? 0];
    this.time = this.path.member ? 0 : this.path.end_s;
    this.inertial = !this.turn;
    this.centre = this.bodies[0];
    this.gainStep = this.#suitableGainStep();
  }

  /** How much the error is magnified. */
  get gain() {
    return [1, 2, 5][this.gainStep % 3] * 10 ** Math.floor(this.gainStep / 3);
  }

  /** The usual error is to be seen, and the largest to stay near the orbit. */
  #suitableGainStep() {
    const { t, at, error, end_s } = this.path;
    if (!error) return 0;
    const size = t.reduce((most, _, index) => Math.max(most, norm(vectorOf(at, index))), 0);
    const largest = t.reduce((most, _, index) => Math.max(most, norm(vectorOf(error, index))), 0);
    const even = Float64Array.from({ length: 500 }, (_, index) => norm(vectorAt(t, error, t[0] + (index / 500) * (end_s - t[0]))));
    const gain = Math.min((0.04 * size) / even.sort()[450], (0.3 * size) / largest);
    return largest ? clamp(Math.round(3 * Math.log10(roundStep(gain))) - 1, 0, MOST_GAIN_STEPS) : 0;
  }

  /**
   * A direction of the data's axes, in the chosen ones.
   * @param {Vector} direction
   */
  orient(direction, t = this.time) {
    return this.inertial && this.turn ? rotate(rotationAt(this.skyTimes, this.turn, t), direction) : direction;
  }

  /**
   * Where a track is, with its error magnified by `gain`: 0 gives the reference, and 1 the truth.
   * @param {Track} track
   */
  place(track, gain = 1, t = this.time) {
    const error = track.error ? vectorAt(track.t, track.error, t) : ORIGIN;
    return this.#fromCentre(plus(vectorAt(track.t, track.at, t), error, gain - 1), t);
  }

  /**
   * @param {Vector} position
   * @param {number} t
   */
  #fromCentre(position, t) {
    return this.orient(this.centre === this.bodies[0] ? position : plus(position, vectorAt(this.skyTimes, this.centre.at, t), -1), t);
  }

  /**
   * The same at each of its own times.
   * @param {Track} track
   * @param {"reference" | "truth"} which
   */
  line({ t, at, error }, which = "truth") {
    const gain = which === "truth" ? this.gain : 0;
    const settings = [this.inertial, this.centre.name, error && gain].join();
    const known = this.#lines.get(at) ?? new Map();
    if (known.get(which)?.settings !== settings) {
      const points = Array.from(t, (time, index) => this.#fromCentre(plus(vectorOf(at, index), error ? vectorOf(error, index) : ORIGIN, gain - 1), time));
      this.#lines.set(at, known.set(which, { settings, points }));
    }
    return /** @type {Vector[]} */ (known.get(which).points);
  }

  /** The body axes, if attitude is modelled. */
  bodyAxes() {
    if (!this.vehicle?.attitude) return [];
    const attitude = rotationAt(this.vehicle.t, this.vehicle.attitude, this.time);
    return UNIT_AXES.map((axis) => this.orient(rotate(attitude, axis)));
  }

  /** The thrust or the acceleration, as last recorded. */
  push() {
    if (!this.vehicle?.push) return ORIGIN;
    return this.orient(vectorOf(this.vehicle.push, indexAt(this.vehicle.t, this.time + this.instant)));
  }

  /** Times this close are the same, but for rounding. */
  get instant() {
    return 1e-10 * this.path.end_s;
  }

  pastEvents() {
    return this.events.filter((event) => event.t <= this.time + this.instant);
  }
}
