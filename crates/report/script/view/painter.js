// Lines, arrows and spheres in three dimensions, on a flat canvas.

import { SOFT } from "../dom.js";
import { drawSymbol, fillDisc, fillWithin, strokeThrough } from "../symbols.js";
import { plus } from "./space.js";

/**
 * @import { Symbol, Vector } from "../types"
 * @import { Camera } from "./camera.js"
 * @typedef {{ centre: Vector, radiusKm: number, colours: string[], toSun?: Vector }} Sphere `colours` are by day and by night.
 */

/** A body smaller than this is still drawn as a dot. */
const SMALLEST_BODY_PX = 2;
/** A canvas strokes many short lines much faster than one long one that crosses itself. */
const PIECE_POINTS = 32;

export class Painter {
  /** Only what reaches into this box, and is nearer than `depth`, is drawn. */
  #window;

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   */
  constructor(context, camera) {
    this.context = context;
    this.camera = camera;
    this.project = camera.projection();
    this.#window = { left: 0, top: 0, right: camera.width, bottom: camera.height, depth: -Infinity };
  }

  /**
   * Whether the box between two projected points, widened by `margin`, is to be drawn.
   * @param {Vector} a
   * @param {Vector} b
   */
  shows(a, b = a, margin = 8) {
    const { left, top, right, bottom, depth } = this.#window;
    return a[2] + b[2] > 2 * depth
      && Math.max(a[0], b[0]) + margin > left && Math.min(a[0], b[0]) - margin < right
      && Math.max(a[1], b[1]) + margin > top && Math.min(a[1], b[1]) - margin < bottom;
  }

  /**
   * @param {Vector[]} points
   * @param {string} colour
   * @param {number} width
   */
  line(points, colour, width) {
    const context = Object.assign(this.context, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
    let drawn = 0;
    const finish = () => {
      if (drawn) context.stroke();
      drawn = 0;
    };
    let from = points.length ? this.project(points[0]) : undefined;
    for (let at = 1; from && at < points.length; at++) {
      const to = this.project(points[at]);
      if (at + 1 < points.length && Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]) < 1.5) continue;
      if (this.shows(from, to)) {
        if (!drawn) {
          context.beginPath();
          context.moveTo(from[0], from[1]);
        }
        context.lineTo(to[0], to[1]);
        if (++drawn === PIECE_POINTS) finish();
      } else {
        finish();
      }
      from = to;
    }
    finish();
  }

  /**
   * @param {Vector} position
   * @param {Symbol} symbol
   * @param {string} colour
   */
  symbol(position, symbol, colour) {
    const at = this.project(position);
    if (this.shows(at)) drawSymbol(this.context, symbol, colour, at[0], at[1]);
  }

  /**
   * An arrow from a projected point, `length` pixels long when seen from the side.
   * @param {Vector} from
   * @param {Vector} direction
   * @param {{ length: number, colour: string, width: number, label?: string }} style
   */
  arrow(from, direction, { length, colour, width, label }) {
    const facing = this.camera.facing(direction);
    const [x, y] = plus(from, facing, length);
    if (!this.shows(from, from, length)) return;
    strokeThrough(this.context, colour, width, from, [x, y]);
    const seen = Math.hypot(facing[0], facing[1]);
    if (seen < 0.1) return;
    const [dx, dy] = [facing[0] / seen, facing[1] / seen];
    fillWithin(this.context, colour, [x + 3 * dx, y + 3 * dy], [x - 4 * dx - 3 * dy, y - 4 * dy + 3 * dx], [x - 4 * dx + 3 * dy, y - 4 * dy - 3 * dx]);
    if (label) this.label(label, x + (7 + 3 * label.length) * dx, y + 11 * dy, colour);
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   */
  label(text, x, y, colour = SOFT) {
    Object.assign(this.context, { textAlign: "center", strokeStyle: "#fffc", lineWidth: 3, fillStyle: colour });
    this.context.strokeText(text, x, y);
    this.context.fillText(text, x, y);
  }

  /** @param {Sphere} sphere */
  radius(sphere) {
    return Math.max(sphere.radiusKm * this.camera.pixelsPerKm, SMALLEST_BODY_PX);
  }

  /**
   * Draws the spheres among what `draw` draws: each covers it, and then what lies before its centre is drawn again.
   * @param {Sphere[]} spheres
   * @param {() => void} draw
   */
  among(spheres, draw) {
    const { context } = this;
    const whole = this.#window;
    draw();
    for (const sphere of [...spheres].sort((a, b) => this.project(a.centre)[2] - this.project(b.centre)[2])) {
      const [at, radius] = [this.project(sphere.centre), this.radius(sphere)];
      if (!this.shows(at, at, radius)) continue;
      const [x, y, depth] = at;
      context.save();
      const small = radius <= SMALLEST_BODY_PX;
      fillDisc(context, small ? SOFT : sphere.colours[0], x, y, radius);
      Object.assign(context, { strokeStyle: SOFT, lineWidth: 1 }).stroke();
      context.clip();
      if (!small) {
        this.#shade(sphere, x, y, radius);
        this.#window = { left: x - radius, top: y - radius, right: x + radius, bottom: y + radius, depth };
        draw();
        this.#window = whole;
      }
      context.restore();
    }
  }

  /**
   * Whether a sphere hides this position.
   * @param {Sphere[]} spheres
   * @param {Vector} position
   */
  hides(spheres, position) {
    return spheres.some((sphere) => {
      const [x, y, depth] = this.camera.facing(plus(position, sphere.centre, -1));
      return depth < 0 && Math.hypot(x, y) < sphere.radiusKm;
    });
  }

  /**
   * @param {Sphere} sphere
   * @param {number} x
   * @param {number} y
   * @param {number} radius
   */
  #shade({ colours, toSun }, x, y, radius) {
    const { context } = this;
    if (toSun) {
      // The night side lies between the limb and the terminator, which is half an ellipse.
      const [across, down, toward] = this.camera.facing(toSun);
      const [angle, quarter] = [Math.atan2(down, across), Math.PI / 2];
      context.beginPath();
      context.ellipse(x, y, radius, radius, angle, quarter, -quarter);
      context.ellipse(x, y, radius * Math.abs(toward), radius, angle, -quarter, quarter, toward > 0);
      Object.assign(context, { fillStyle: colours[1] }).fill();
    }
    const limb = context.createRadialGradient(x, y, 0.4 * radius, x, y, radius);
    limb.addColorStop(0, "#0000");
    limb.addColorStop(1, "#0003");
    fillDisc(context, limb, x, y, radius);
  }
}
