// An orthographic camera with z up, so that one length scale holds all over the view.

import { clamp } from "../number.js";
import { ORIGIN, cross, inner, norm, plus } from "./space.js";

/** @import { Vector } from "../types" */

const DEGREE = Math.PI / 180;

/**
 * Where the eye is: its azimuth from x, and its elevation.
 * @type {Record<string, [number, number]>}
 */
export const VIEWPOINTS = {
  oblique: [-40 * DEGREE, 22 * DEGREE],
  steep: [-70 * DEGREE, 55 * DEGREE],
  x: [0, 0],
  y: [-90 * DEGREE, 0],
  z: [-90 * DEGREE, 90 * DEGREE],
};

export class Camera {
  azimuth = 0;
  elevation = 0;
  right = ORIGIN;
  up = ORIGIN;
  /** Toward the eye. */
  out = ORIGIN;
  /** What it looks at, and how far the reader has moved the view from that. */
  anchor = ORIGIN;
  shift = ORIGIN;
  /** Half the shorter side of the view. */
  reachKm = 1;
  width = 1;
  height = 1;

  get pixelsPerKm() {
    return Math.min(this.width, this.height) / (2 * this.reachKm);
  }

  /** The middle of the view. */
  get target() {
    return plus(this.anchor, this.shift);
  }

  /**
   * @param {number} azimuth
   * @param {number} elevation
   */
  lookFrom(azimuth, elevation) {
    this.azimuth = azimuth;
    this.elevation = clamp(elevation, -90 * DEGREE, 90 * DEGREE);
    const level = Math.cos(this.elevation);
    this.out = [level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(this.elevation)];
    this.right = [-Math.sin(azimuth), Math.cos(azimuth), 0];
    this.up = cross(this.out, this.right);
  }

  /**
   * The near side follows a drag of so many pixels.
   * @param {number} across
   * @param {number} down
   */
  turn(across, down) {
    this.lookFrom(this.azimuth - 0.4 * DEGREE * across, this.elevation + 0.4 * DEGREE * down);
  }

  /**
   * @param {number} across
   * @param {number} down
   */
  pan(across, down) {
    this.shift = plus(plus(this.shift, this.right, -across / this.pixelsPerKm), this.up, down / this.pixelsPerKm);
  }

  /**
   * What lies at `about` stays there.
   * @param {number} factor
   */
  zoom(factor, about = { x: this.width / 2, y: this.height / 2 }) {
    const [across, down] = [about.x - this.width / 2, about.y - this.height / 2];
    this.pan(-across, -down);
    this.reachKm = clamp(this.reachKm / factor, 1e-3, 1e10);
    this.pan(across, down);
  }

  /**
   * Shows all the points, from whichever side it looks.
   * @param {Vector[]} points
   */
  frame(points) {
    const [x, y, z] = [0, 1, 2].map((axis) => {
      const low = points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
      return (low + points.reduce((most, point) => Math.max(most, point[axis]), low)) / 2;
    });
    this.anchor = [x, y, z];
    this.shift = ORIGIN;
    this.reachKm = 1.1 * points.reduce((most, point) => Math.max(most, norm(plus(point, this.anchor, -1))), 1e-3);
  }

  /**
   * A function from a position to pixels across, down, and toward the eye.
   * @returns {(position: Vector) => Vector}
   */
  projection() {
    const { right, up, out, target, pixelsPerKm: scale } = this;
    const [x, y, z] = [this.width / 2 - scale * inner(target, right), this.height / 2 + scale * inner(target, up), -scale * inner(target, out)];
    return (position) => [x + scale * inner(position, right), y - scale * inner(position, up), z + scale * inner(position, out)];
  }

  /**
   * The same for a direction, unscaled.
   * @param {Vector} direction
   * @returns {Vector}
   */
  facing(direction) {
    return [inner(direction, this.right), -inner(direction, this.up), inner(direction, this.out)];
  }
}
