// The mouse, fingers and keys, as the view and the plots both take them. A plain wheel and a vertical swipe scroll the page.

/**
 * Places are in CSS pixels from the element's top left corner.
 * @typedef {{ x: number, y: number }} Spot
 * @typedef {object} Gestures
 * @property {(from: Spot, to: Spot, start: Spot, touch: boolean) => void} drag
 * @property {(from: Spot, to: Spot) => void} pan By two fingers, or a drag with Shift.
 * @property {(factor: number, about?: Spot) => void} zoom Above 1 is inward.
 * @property {(right: number, down: number, shift: boolean) => void} arrow
 * @property {() => void} reset
 * @property {(at?: Spot) => void} [hover]
 * @property {(done: boolean) => void} [release] `done` is false if the drag was called off.
 */

export const ZOOM_STEP = 1.5;
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(target: HTMLElement, on: Gestures) => void} */
export function listen(target, on) {
  /** @type {Map<number, { start: Spot, last: Spot }>} */
  const held = new Map();
  /** @param {MouseEvent} event */
  const spot = (event) => {
    const { left, top } = target.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  target.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    held.set(event.pointerId, { start: spot(event), last: spot(event) });
    on.hover?.(held.size === 1 ? spot(event) : undefined);
  });
  target.addEventListener("pointermove", (event) => {
    const [own, to] = [held.get(event.pointerId), spot(event)];
    if (!own) return on.hover?.(to);
    const from = own.last;
    own.last = to;
    const other = [...held.values()].find((pointer) => pointer !== own)?.last;
    if (other) pinch(on, other, from, to);
    else if (event.shiftKey) on.pan(from, to);
    else on.drag(from, to, own.start, event.pointerType === "touch");
  });
  target.addEventListener("pointerup", (event) => held.delete(event.pointerId) && on.release?.(true));
  target.addEventListener("pointercancel", (event) => {
    held.delete(event.pointerId);
    on.release?.(false);
    on.hover?.();
  });
  // A finger that lifts leaves its values to be read.
  target.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && on.hover?.());
  target.addEventListener("blur", () => on.hover?.());
  // Otherwise two fingers that drift up or down would start a scroll, and end the pinch.
  target.addEventListener("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault(), { passive: false });
  target.addEventListener("dblclick", on.reset);
  target.addEventListener("wheel", (event) => {
    // A pinch on a touchpad also comes with Ctrl, in much smaller steps than a wheel's.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const pixels = Math.abs(event.deltaY) * (event.deltaMode ? 30 : 1);
    on.zoom(Math.min(Math.exp(pixels / 100), ZOOM_STEP) ** -Math.sign(event.deltaY), spot(event));
  }, { passive: false });
  target.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow) on.arrow(...arrow, event.shiftKey);
    else if (["+", "="].includes(event.key)) on.zoom(ZOOM_STEP);
    else if (event.key === "-") on.zoom(1 / ZOOM_STEP);
    else if (["0", "Escape"].includes(event.key)) on.reset();
    else return;
    event.preventDefault();
  });
}

/**
 * One finger moves while the other stays.
 * @type {(on: Gestures, still: Spot, from: Spot, to: Spot) => void}
 */
function pinch(on, still, from, to) {
  const [before, after] = [from, to].map(({ x, y }) => ({
    x: (x + still.x) / 2,
    y: (y + still.y) / 2,
    gap: Math.max(Math.hypot(x - still.x, y - still.y), 10),
  }));
  on.pan(before, after);
  on.zoom(after.gap / before.gap, after);
}
