// Reads the 3D view as a reader does: from its pixels, its scale bar and its figures.

import assert from "node:assert/strict";
import { drawn, numberIn, pixels } from "./desk.js";

export const TRUTH = [0, 114, 178];
export const REFERENCE = [180, 187, 197];

export const canvasOf = (page) => page.locator(".stage canvas");
export const control = (page, name) => page.getByLabel(name, { exact: true });

export function middle(places) {
  assert(places.length > 0, "nothing of that colour is drawn");
  return [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
}

/** Only the vehicle is black. */
export const vehicle = async (page) => middle(await pixels(canvasOf(page), [0, 0, 0]));

export async function slide(page, name, value) {
  await control(page, name).evaluate((input, to) => {
    input.value = to;
    input.dispatchEvent(new Event("input"));
  }, value);
  await drawn(page);
}

export async function kmPerPixel(page) {
  await drawn(page);
  const text = await page.locator(".scale").textContent();
  const km = numberIn(text) * (text.includes("million") ? 1e6 : text.endsWith(" m") ? 1e-3 : 1);
  return km / (await page.locator(".scale").boundingBox()).width;
}

export async function fact(page, name) {
  await drawn(page);
  return page.locator(".view dl > div", { hasText: name }).locator("dd").textContent();
}

/** Puts a body in the middle, with all within `reachKm` of it in sight. */
export async function lookAt(page, body, reachKm) {
  await control(page, "Look at").selectOption(body);
  while ((await kmPerPixel(page)) * 250 < reachKm) await control(page, "Zoom out").click();
}

/** The vehicle from the middle of the view, as seen along z and along x. */
export async function vehicleKm(page) {
  const [{ width, height }, scale] = [await canvasOf(page).boundingBox(), await kmPerPixel(page)];
  const seenAlong = async (axis) => {
    await control(page, `Look along ${axis}`).click();
    const [across, down] = await vehicle(page);
    return [(across - width / 2) * scale, (height / 2 - down) * scale];
  };
  return [...(await seenAlong("z")), (await seenAlong("x"))[1]];
}
