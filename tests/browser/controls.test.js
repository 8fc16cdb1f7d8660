// The 3D view draws, and answers the mouse, fingers and keys.

import assert from "node:assert/strict";
import { test } from "node:test";
import { apart, assertNear, boxOf, drag, drawn, numberIn, open, pixels, report, swipe } from "./desk.js";
import { REFERENCE, TRUTH, canvasOf, control, fact, kmPerPixel, slide, vehicle } from "./view.js";

const NRHO = report("nrho", "run nrho --set controller.kind=lqr --set duration.revolutions=3.2");

test("it draws the reference and the truth", async () => {
  const page = await open(NRHO);
  for (const colour of [REFERENCE, TRUTH]) assert((await pixels(canvasOf(page), colour)).length > 300);
  assert.match(await page.locator(".frame").textContent(), /^Rotating axes, centred on the Moon\. The error is magnified [\d,]+ times/);
});

test("a drag turns it as the arrow keys do, and 0 turns it back", async () => {
  const page = await open(NRHO);
  const before = await vehicle(page);
  await drag(canvasOf(page), [300, 200], [400, 260]);
  const dragged = await vehicle(page);
  assert(apart(dragged, before) > 20);
  await page.keyboard.press("0");
  assertNear(await vehicle(page), before, 0.1);
  for (const key of [...Array(5).fill("ArrowRight"), ...Array(3).fill("ArrowDown")]) await page.keyboard.press(key);
  assertNear(await vehicle(page), dragged, 0.5);
});

test("a drag with Shift moves it", async () => {
  const page = await open(NRHO);
  const [x, y] = await vehicle(page);
  await page.keyboard.down("Shift");
  await drag(canvasOf(page), [300, 200], [380, 170]);
  assertNear(await vehicle(page), [x + 80, y - 30], 0.5);
});

test("the wheel scrolls the page, and with Ctrl zooms about the pointer", async () => {
  const page = await open(NRHO);
  const [box, [x, y], scale] = [await boxOf(canvasOf(page)), await vehicle(page), await kmPerPixel(page)];
  await page.mouse.move(box.x + x, box.y + y);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -120);
  await page.keyboard.up("Control");
  assertNear(scale / (await kmPerPixel(page)), 1.5, 0.01);
  assertNear(await vehicle(page), [x, y], 1);
  const top = await page.evaluate(() => scrollY);
  await page.mouse.wheel(0, 200);
  await page.waitForFunction((was) => scrollY > was, top);
  assertNear(scale / (await kmPerPixel(page)), 1.5, 0.01);
});

test("a finger turns it sideways and scrolls the page upward, and two zoom", async () => {
  const page = await open(NRHO, { hasTouch: true, isMobile: true, viewport: { width: 420, height: 800 } });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 420);
  const [before, scale] = [await vehicle(page), await kmPerPixel(page)];
  await swipe(canvasOf(page), [[50, 200], [280, 200]]);
  assert(apart(await vehicle(page), before) > 10);
  await swipe(canvasOf(page), [[170, 160], [170, 120]], [[170, 240], [170, 280]]);
  assertNear(scale / (await kmPerPixel(page)), 2, 0.2);
  const top = await page.evaluate(() => scrollY);
  await swipe(canvasOf(page), [[170, 300], [170, 100]]);
  await page.waitForFunction((was) => scrollY > was + 100, top);
});

test("the slider, its keys and Play move the vehicle", async () => {
  const page = await open(NRHO);
  const slider = control(page, "Time");
  const days = async () => numberIn(await slider.getAttribute("aria-valuetext"));
  const [end, box] = [await vehicle(page), await boxOf(slider)];
  await drag(slider, [box.width - 8, 10], [0, 10]);
  const start = await vehicle(page);
  assert(apart(start, end) > 30 && (await days()) === 0);
  await slider.press("PageUp");
  await drawn(page);
  assertNear(await days(), (2 / 9) * 29.5306, 0.002);
  await control(page, "Play").click();
  await page.waitForFunction((input) => input.valueAsNumber > 7.5 * 86400, await slider.elementHandle());
  await control(page, "Pause").click();
  const paused = await vehicle(page);
  assert(apart(paused, start) > 20);
  assertNear(await vehicle(page), paused, 0);
});

test("burns appear as the time passes them", async () => {
  const page = await open(NRHO);
  const burn = [230, 159, 0];
  await slide(page, "Time", 0);
  assert.equal((await pixels(canvasOf(page), burn)).length, 0);
  assert.equal(await fact(page, "Last event"), "none yet");
  await slide(page, "Time", 1e9);
  assert((await pixels(canvasOf(page), burn)).length > 20);
  await control(page, "Previous event").click();
  assert.match(await fact(page, "Last event"), new RegExp(`^${await control(page, "Time").getAttribute("aria-valuetext")}, (burn|desaturation)`));
});
