// What the view shows lies where the run's own files put it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { apart, assertNear, halokeep, numberIn, open, pathOf, pixels, report, table } from "./desk.js";
import { TRUTH, canvasOf, control, fact, kmPerPixel, lookAt, middle, slide, vehicle, vehicleKm } from "./view.js";

// With rows a day apart, nearly all that is checked lies between them.
const EPHEMERIS = report("ephemeris", "run gateway-ephemeris --set duration.revolutions=2 --set simulation.record_interval_s=86400");
const ATTITUDE = report("attitude", "run gateway --set duration.revolutions=0.45 --set reference.offset_deg=[20,30,40]");

/** The states of the run's OEM, as seconds and a position in km. */
function exported(centre) {
  halokeep(`orbit export --run ephemeris --centre ${centre} --time-system TDB --out ${centre}.oem`);
  const lines = readFileSync(pathOf(`${centre}.oem`), "utf8").split("\n").filter((line) => /^\d{4}-/.test(line));
  const states = lines.map((line) => line.split(/\s+/)).map(([date, ...numbers]) => [Date.parse(`${date}Z`) / 1000, numbers.slice(0, 3).map(Number)]);
  return states.map(([t, position]) => [t - states[0][0], position]);
}

/** From two sides, the vehicle's arrow of this colour must point along `direction`. */
async function assertArrow(page, colour, [x, y, z]) {
  for (const [side, right, up] of [["z", x, y], ["x", y, z]]) {
    await control(page, `Look along ${side}`).click();
    const at = await vehicle(page);
    const [across, down] = middle((await pixels(canvasOf(page), colour, 20)).filter((place) => apart(place, at) < 50));
    const unit = (vector) => vector.map((part) => part / Math.hypot(...vector));
    assertNear(unit([across - at[0], at[1] - down]), unit([right, up]), 0.06);
  }
}

for (const [body, reachKm] of [["Moon", 75e3], ["Earth", 450e3]]) {
  test(`inertial axes from the ${body} are those of the exported OEM`, async () => {
    const [page, states] = [await open(EPHEMERIS), exported(body.toUpperCase())];
    await control(page, "Axes").selectOption("inertial");
    await control(page, "Centre").selectOption(body);
    await slide(page, "Error magnified", 0);
    await lookAt(page, body, reachKm);
    assert.equal(await page.locator(".frame").textContent(), `Inertial axes (ICRF), centred on the ${body}. The error is to scale.`);
    for (const [t, position] of states.filter((_, at) => at % Math.ceil(states.length / 20) === 0)) {
      await slide(page, "Time", t);
      assertNear((await fact(page, "x, y, z")).split(",").map(numberIn), position, 1e-3 * Math.hypot(...position));
    }
    const [t, position] = states.find(([time]) => time > 7.5 * 86400);
    await slide(page, "Time", t);
    assertNear(await vehicleKm(page), position, await kmPerPixel(page));
  });
}

test("the body axes in inertial axes are those of attitude.csv", async () => {
  const page = await open(ATTITUDE);
  const { t_s, qw: w, qx: x, qy: y, qz: z } = table("attitude/attitude.csv").at(-1);
  assert(t_s > 2 * 86400, "the rotating axes must have turned");
  await control(page, "Axes").selectOption("inertial");
  const columns = [
    [[213, 94, 0], [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)]],
    [[0, 158, 115], [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)]],
  ];
  for (const [colour, axis] of columns) await assertArrow(page, colour, axis);
});

test("a burn's arrow points as impulses.csv says", async () => {
  const page = await open(EPHEMERIS);
  const row = readFileSync(pathOf("ephemeris/impulses.csv"), "utf8").split("\n").find((line) => line.includes(",burn,"));
  const [t, , ...jump] = row.split(",").slice(0, 5).map(Number);
  await slide(page, "Time", t + 1e-3);
  await assertArrow(page, [230, 159, 0], jump);
});

test("the error is magnified as much as the view says", async () => {
  const page = await open(EPHEMERIS);
  const row = table("ephemeris/trajectory.csv").at(-1);
  const error = [row.error_x_km, row.error_y_km, row.error_z_km];
  await lookAt(page, "Moon", 120e3);
  await slide(page, "Error magnified", 0);
  const truth = await vehicleKm(page);
  await slide(page, "Error magnified", Math.floor(3 * Math.log10(40e3 / row.position_error_km)));
  const gain = Number((await page.locator(".frame").textContent()).match(/magnified ([\d,]+)/)[1].replaceAll(",", ""));
  assertNear(await vehicleKm(page), truth.map((km, axis) => km + (gain - 1) * error[axis]), await kmPerPixel(page));
  assert.equal(numberIn(await fact(page, "Position error")), Number(row.position_error_km.toPrecision(4)));
});

test("the Moon is to scale, and hides only what is behind it", async () => {
  const page = await open(EPHEMERIS);
  await slide(page, "Error magnified", 0);
  await lookAt(page, "Moon", 0);
  await control(page, "Look along z").click();
  const [{ width, height }, radius] = [await canvasOf(page).boundingBox(), 1737.4 / (await kmPerPixel(page))];
  const centre = [width / 2, height / 2];
  // Anything opaque.
  const disc = (await pixels(canvasOf(page), [128, 128, 128], 128)).filter((place) => apart(place, centre) < radius + 6);
  assertNear(Math.sqrt(disc.length / Math.PI), radius, 1.5);
  assertNear(middle(disc), centre, 1);
  // Perilune is over the north pole: before the Moon from above, and behind it from below.
  const crossing = async () => (await pixels(canvasOf(page), TRUTH, 20)).filter((place) => apart(place, centre) < radius - 3).length;
  assert((await crossing()) > 50);
  for (let press = 0; press < 23; press++) await canvasOf(page).press("ArrowUp");
  assert.equal(await crossing(), 0);
});

test("the slider picks a family's member, which lies where the table puts it", async () => {
  halokeep("orbit family --out halos.csv --report halos.html");
  const [page, members] = [await open("halos.html"), table("halos.csv")];
  await lookAt(page, "Moon", 100e3);
  for (const at of [10, 100]) {
    const { x, y, z, period, mu } = members[at];
    await slide(page, "Member", at);
    assertNear(numberIn(await fact(page, "Period")), (period * 375190.26) / 86400, 1e-4);
    assertNear(await vehicleKm(page), [x - 1 + mu, y, z].map((part) => part * 384400), await kmPerPixel(page));
  }
});
