// Time plots zoom, and show the values of trajectory.csv under the pointer.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNear, boxOf, drag, drawn, numberIn, open, pixels, report, swipe, table } from "./desk.js";

const NRHO = report("nrho", "run nrho --set controller.kind=lqr --set duration.revolutions=30");
const ROWS = table("nrho/trajectory.csv");
const END_D = ROWS.at(-1).t_s / 86400;
const BLUE = [0, 114, 178];

/** A chart: what covers its figure, its data, and the place at a fraction across and down its frame. */
async function chart(page, title) {
  const figure = page.locator("figure", { has: page.locator("svg text", { hasText: title }) }).first();
  const data = JSON.parse(await figure.locator("script").textContent());
  const own = data.charts.find((it) => it.title === title);
  const cover = figure.locator(".cover");
  await boxOf(cover);
  const [[left, top, right, bottom], scale] = [own.frame, (await figure.locator("svg").boundingBox()).width / 960];
  const place = (across, down = 0.5) => [scale * (left + across * (right - left)), scale * (top + down * (bottom - top))];
  const tip = async () => {
    await drawn(page);
    const rows = await cover.locator(".tip div").evaluateAll((all) => all.map((row) => [row.children[1].textContent, row.children[2].textContent]));
    return { time: numberIn(await cover.locator(".tip strong").textContent()), rows };
  };
  const read = async (across) => {
    const [x, y] = place(across);
    await cover.hover({ position: { x, y } });
    return tip();
  };
  return { cover, own, place, read, tip, canvas: cover.locator("canvas") };
}

const rowAt = (days) => ROWS.reduce((best, row) => (Math.abs(row.t_s / 86400 - days) < Math.abs(best.t_s / 86400 - days) ? row : best));

test("the values under the pointer are a row's, on a logarithmic axis and in several series", async () => {
  const page = await open(NRHO);
  for (const [title, columns] of [["Position error", ["position_error_km"]], ["Position error by synodic axis", ["error_x_km", "error_y_km", "error_z_km"]]]) {
    const { read } = await chart(page, title);
    for (const across of [0.13, 0.5, 0.92]) {
      const { time, rows } = await read(across);
      assertNear(time, across * END_D, 0.4);
      assert.equal(rows.length, columns.length);
      // The heading is rounded to a fraction of a pixel, which can hold two rows.
      const agrees = (row) => columns.every((column, at) => Math.abs(numberIn(rows[at][1]) / row[column] - 1) < 6e-4);
      assert(ROWS.some((row) => Math.abs(row.t_s / 86400 - time) < 0.051 && agrees(row)), `${rows} at ${time}`);
    }
  }
});

test("a drag zooms every plot, draws each row in its place, and a double click resets", async () => {
  const page = await open(NRHO);
  const { cover, place, read, canvas } = await chart(page, "Position error");
  await drag(cover, place(0.4), place(0.45));
  const [from, to] = [(await read(0.001)).time, (await read(0.999)).time];
  assertNear([from, to], [0.4 * END_D, 0.45 * END_D], 0.5);

  const [[left, top], [right, bottom]] = [place(0, 0), place(1, 1)];
  const line = (await pixels(canvas, BLUE, 60)).filter(([, y]) => y > top && y < bottom);
  const seen = ROWS.filter((row) => row.t_s / 86400 >= from && row.t_s / 86400 <= to);
  const logs = seen.map((row) => Math.log(row.position_error_km));
  const [low, high] = [Math.min(...logs), Math.max(...logs)];
  seen.forEach((row, at) => {
    const x = left + ((row.t_s / 86400 - from) / (to - from)) * (right - left);
    const y = bottom - ((0.05 + (logs[at] - low) / (high - low)) / 1.1) * (bottom - top);
    assert(line.some(([across, down]) => Math.abs(across - x) < 9 && Math.abs(down - y) < 3), `no line at ${x}, ${y}`);
  });

  const other = await chart(page, "Position error by synodic axis");
  const { time, rows } = await other.read(0.5);
  assertNear(time, 0.425 * END_D, 0.3);
  assertNear(numberIn(rows[1][1]) / rowAt(time).error_y_km, 1, 6e-4);
  await other.cover.dblclick();
  assertNear((await read(0.9)).time, 0.9 * END_D, 0.4);
  assert(await canvas.isHidden());
});

test("keys and a pinch zoom", async () => {
  const page = await open(NRHO, { hasTouch: true });
  const { cover, place, read, tip } = await chart(page, "Position error");
  for (const key of ["+", "+", "ArrowDown", "ArrowRight"]) await cover.press(key);
  assertNear((await tip()).time, (0.5 + 0.02 / 1.5 ** 2) * END_D, 0.2);
  await cover.press("0");
  await swipe(cover, [place(0.45), place(0.3)], [place(0.55), place(0.7)]);
  assertNear((await read(0.1)).time, 0.4 * END_D, 0.01 * END_D);
});

test("a gap has no value and no line, and a mode's bar keeps its lane", async () => {
  const page = await open(report("faults", "run leo-faults --set duration.seconds=6000"));
  const events = await chart(page, "Events");
  await drag(events.cover, events.place(0.8), events.place(0.9));
  const [[lane]] = (await events.read(0.5)).rows;
  const { lanes, low, high } = events.own.y;
  const [x, y] = events.place(0.5, (lanes.indexOf(lane) - high) / (low - high));
  assert.equal(lane, "monitor");
  assert((await pixels(events.canvas, [51, 142, 193], 10)).filter((at) => Math.abs(at[0] - x) < 1 && Math.abs(at[1] - y) < 5).length > 8);

  // Both gyros die at 4000 s.
  await events.cover.dblclick();
  const { cover, place, read, canvas } = await chart(page, "Knowledge of the gyro's bias");
  await drag(cover, place(0.5), place(0.9));
  const text = async (across) => Object.fromEntries((await read(across)).rows)["length of the error"];
  assert(numberIn(await text(0.2)) > 0);
  assert.equal(await text(0.7), "no value");
  const [[, top], [, bottom]] = [place(0, 0), place(1, 1)];
  const line = (await pixels(canvas, BLUE, 60)).filter(([, down]) => down > top && down < bottom);
  assertNear(Math.max(...line.map(([across]) => across)), place((4000 / 6000 - 0.5) / 0.4)[0], 5);
});

test("a campaign's bands give both their edges", async () => {
  const page = await open(report("campaign", "campaign nrho --set controller.kind=lqr --set duration.revolutions=4 --runs 5 --jobs 1"));
  const title = await page.locator("figure:has(.cover) script").first().evaluate((block) => JSON.parse(block.textContent).charts[0].title);
  const { cover, place, read, canvas } = await chart(page, title);
  await drag(cover, place(0.5), place(0.9));
  const { "all runs": all, median } = Object.fromEntries((await read(0.5)).rows);
  const [least, most] = all.split(" to ").map(numberIn);
  assert(least < numberIn(median) && numberIn(median) < most);
  assert((await pixels(canvas, [182, 206, 222], 6)).length > 2000);
});
