// Makes reports with the program, and opens them in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, afterEach } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

assert(process.env.HALOKEEP, "set HALOKEEP to the program's path, or run .ci/browser");
const program = resolve(process.env.HALOKEEP);
const executablePath = process.env.CHROMIUM || process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
assert(executablePath, "put chromium on PATH, or set CHROMIUM to its path");

const desk = mkdtempSync(join(tmpdir(), "halokeep-browser-"));
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
const complaints = [];

// Every test also checks that the console is clean, and that nothing was fetched.
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});
after(async () => {
  await browser.close();
  rmSync(desk, { recursive: true });
});

export const pathOf = (name) => join(desk, name);

/** `line` is split at spaces, and `more` are not. */
export function halokeep(line, ...more) {
  execFileSync(program, [...line.split(" "), ...more], { cwd: desk, stdio: "pipe" });
}

/** The report of a command that writes a folder. */
export function report(out, line, ...more) {
  halokeep(`${line} --out ${out}`, ...more);
  return `${out}/report.html`;
}

/** A table with no quoted cells. An empty cell is undefined. */
export function table(name) {
  const [header, ...rows] = readFileSync(pathOf(name), "utf8").trim().split("\n").map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((key, at) => [key, cells[at] ? Number(cells[at]) : undefined])));
}

export async function open(name, options = {}) {
  assert(statSync(pathOf(name)).size < 5e6, `${name} is over 5 MB`);
  const context = await browser.newContext({ viewport: { width: 1100, height: 900 }, offline: true, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));
  await page.goto(pathToFileURL(pathOf(name)).href);
  if (options.javaScriptEnabled !== false) await drawn(page);
  return page;
}

/** Waits out the frames in which the page notices a change and draws it. */
export const drawn = (page) => page.evaluate(async () => {
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
});

/** The places of a canvas's pixels that have a colour, given as [r, g, b]. */
export async function pixels(canvas, colour, slack = 6) {
  await drawn(canvas.page());
  const json = await canvas.evaluate((source, [wanted, most]) => {
    // Reading the page's own canvas twice would make the console complain.
    const copy = new OffscreenCanvas(source.width, source.height).getContext("2d");
    copy.drawImage(source, 0, 0);
    const { data, width } = copy.getImageData(0, 0, source.width, source.height);
    const found = [];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] > 240 && wanted.every((part, index) => Math.abs(data[at + index] - part) <= most)) found.push([((at / 4) % width) + 0.5, Math.floor(at / 4 / width) + 0.5]);
    }
    // Playwright is slow to pass on a long array.
    return JSON.stringify(found);
  }, [colour, slack]);
  return JSON.parse(json);
}

export async function boxOf(locator) {
  await locator.scrollIntoViewIfNeeded();
  await drawn(locator.page());
  return locator.boundingBox();
}

/** Between two places within an element. */
export async function drag(locator, from, to) {
  const [{ x, y }, { mouse }] = [await boxOf(locator), locator.page()];
  await mouse.move(x + from[0], y + from[1]);
  await mouse.down();
  await mouse.move(x + to[0], y + to[1], { steps: 3 });
  await mouse.up();
  await drawn(locator.page());
}

/** Each finger is a start and an end within an element. */
export async function swipe(locator, ...fingers) {
  const [{ x, y }, page] = [await boxOf(locator), locator.page()];
  const session = await page.context().newCDPSession(page);
  for (let step = 0; step <= 8; step++) {
    const touchPoints = fingers.map(([from, to], id) => ({ id, x: x + from[0] + ((to[0] - from[0]) * step) / 8, y: y + from[1] + ((to[1] - from[1]) * step) / 8 }));
    await session.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints });
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await drawn(page);
}

export const numberIn = (text) => parseFloat(text.replaceAll("−", "-"));
export const apart = (a, b) => Math.hypot(...a.map((part, at) => part - b[at]));

export function assertNear(found, wanted, tolerance) {
  assert(apart([found].flat(), [wanted].flat()) <= tolerance, `${found} is not within ${tolerance} of ${wanted}`);
}
