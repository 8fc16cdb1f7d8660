// The shapes of the static plots, on a canvas.

/** @type {(context: CanvasRenderingContext2D, colour: string, width: number, ...points: number[][]) => void} */
export function strokeThrough(context, colour, width, ...points) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
}

/** @type {(context: CanvasRenderingContext2D, colour: string, ...corners: number[][]) => void} */
export function fillWithin(context, colour, ...corners) {
  context.beginPath();
  for (const [x, y] of corners) context.lineTo(x, y);
  Object.assign(context, { fillStyle: colour }).fill();
}

/** @type {(context: CanvasRenderingContext2D, colour: string | CanvasGradient, x: number, y: number, radius: number) => void} */
export function fillDisc(context, colour, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colour }).fill();
}

/** @type {(context: CanvasRenderingContext2D, symbol: import("./types").Symbol, colour: string, x: number, y: number) => void} */
export function drawSymbol(context, symbol, colour, x, y) {
  switch (symbol) {
    case "dot":
    case "circle":
      return fillDisc(context, colour, x, y, symbol === "dot" ? 1.5 : 3.5);
    case "diamond":
      return fillWithin(context, colour, [x - 5, y], [x, y - 5], [x + 5, y], [x, y + 5]);
    case "triangle":
      return fillWithin(context, colour, [x - 5, y + 4], [x, y - 5], [x + 5, y + 4]);
    case "tick":
      return strokeThrough(context, colour, 2, [x, y - 6], [x, y + 6]);
    case "cross":
      for (const slope of [-4.5, 4.5]) strokeThrough(context, colour, 2, [x - 4.5, y - slope], [x + 4.5, y + slope]);
  }
}
