// Every kind of report opens, in print and without scripts too, and users' text stays text.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { apart, drag, halokeep, open, pathOf, pixels, report } from "./desk.js";
import { canvasOf, control, fact, slide, vehicle } from "./view.js";

const QUICK = "run nrho --set controller.kind=lqr --set duration.revolutions=2";
const STORED = fileURLToPath(new URL("../../crates/halokeep/tests/stored/1/run/scenario.toml", import.meta.url));

/** Takes each option of each menu in turn. The view must draw, and no figure may fail to be a number. */
async function tour(page, centre) {
  assert.match(await page.locator(".frame").textContent(), new RegExp(`centred on the ${centre}\\.`));
  await vehicle(page);
  for (const name of ["Axes", "Centre", "Look at"]) {
    for (const option of (await control(page, name).locator("option").allTextContents()).slice(1)) {
      await control(page, name).selectOption(option);
      assert((await pixels(canvasOf(page), [128, 128, 128], 128)).length > 100, `${name}: ${option}`);
      assert.doesNotMatch(await page.locator(".view").innerText(), /NaN|undefined|Infinity/);
    }
  }
}

const RUNS = [
  ["a lost run", "Moon", "run halo --set controller.kind=none"],
  ["finite burns without attitude", "Moon", `${QUICK} --set controller.burns.duration_s=3600`],
  ["finite thrust with attitude", "Moon", "run halo-6dof --set duration.revolutions=0.05"],
  ["Sun-Earth in the ephemeris model", "Earth", "run jwst --set duration.days=60"],
  ["low Earth orbit", "Earth", "run leo-nominal --set duration.seconds=200"],
  ["a solar orbit", "Sun", "run impact-recovery"],
  ["a scenario of the first release", "Moon", "run", STORED],
];
for (const [at, [kind, centre, ...line]] of RUNS.entries()) {
  test(`the view shows ${kind}`, async () => tour(await open(report(`run-${at}`, ...line)), centre));
}

const FAMILIES = ["--kind lyapunov --point L1", "--kind vertical", "--kind dro", "--kind butterfly", "--system sun-earth", "--from one.csv"];
for (const options of FAMILIES) {
  test(`the view shows the family of ${options}`, async () => {
    halokeep("orbit find --resonance 9:2 --out one.csv");
    halokeep(`orbit family ${options} --report family.html`);
    const page = await open("family.html");
    const [before, period] = [await vehicle(page), await fact(page, "Period")];
    await slide(page, "Member", 1e9);
    assert(apart(await vehicle(page), before) > 2 && (await fact(page, "Period")) !== period);
    await tour(page, options.includes("sun") ? "Earth" : "Moon");
  });
}

test("a run of decades stays small, and says where its view starts", async () => {
  const page = await open(report("long", "run nrho --set controller.kind=lqr --set duration.revolutions=1500"));
  const start = Number((await page.locator(".view > p").textContent()).match(/starts at ([\d.]+) d/)[1]);
  assert.equal(Math.round((await control(page, "Time").getAttribute("min")) / 86400), start);
  await vehicle(page);
});

test("print and readers without scripts get the static plots, unzoomed", async () => {
  const name = report("quick", QUICK);
  const [plain, printed] = [await open(name, { javaScriptEnabled: false }), await open(name)];
  assert(await plain.locator(".view").isHidden());
  await drag(printed.locator(".cover").first(), [300, 150], [400, 150]);
  assert(await printed.locator(".cover canvas").first().isVisible());
  const pictures = [];
  for (const page of [plain, printed]) {
    await page.emulateMedia({ media: "print" });
    pictures.push(await page.screenshot({ fullPage: true }));
  }
  assert((await plain.locator("svg").count()) >= 3 && pictures[0].equals(pictures[1]));
});

test("a run repeated gives the same page", () => {
  const [one, other] = ["one", "other"].map((out) => readFileSync(pathOf(report(out, QUICK)), "utf8"));
  assert(one === other);
});

test("users' text stays text", async () => {
  const text = `</script><!--<script>"'&amp;<img src=x onerror=alert(1)>`;
  const page = await open(report("text", QUICK, "--set", `name=${JSON.stringify(text)}`, "--set", `description=${JSON.stringify(text)}`));
  assert.deepEqual(await page.locator("header > *").allTextContents(), [text, text]);
  assert.equal(await page.locator("img").count(), 0);
  await vehicle(page);

  // The library lets a user's own parts name events and series, which reach the page as data.
  const quoted = JSON.stringify(text).replaceAll("<", "\\u003c");
  const html = readFileSync(pathOf("text/report.html"), "utf8");
  writeFileSync(pathOf("renamed.html"), html.replace(/"(detail|name)":"(?!Moon|Earth)[^"]*"/g, (_, key) => `"${key}":${quoted}`));
  const renamed = await open("renamed.html");
  assert((await fact(renamed, "Last event")).endsWith(`${text}: ${text}`));
  await renamed.locator(".cover").nth(1).hover();
  assert.equal(await renamed.locator(".tip span").first().textContent(), text);
  assert.equal(await renamed.locator("img").count(), 0);
});

test("the page's policy names its one script, and allows nothing unsafe", () => {
  const html = readFileSync(pathOf(report("policy", QUICK)), "utf8");
  const policy = html.match(/Content-Security-Policy" content="(.*)"/)[1];
  assert.match(policy, /^default-src 'none';.* script-src 'sha256-[^ ]+';/);
  assert.doesNotMatch(policy, /unsafe/);
});
