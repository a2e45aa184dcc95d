import assert from "node:assert/strict";
import { after, test } from "node:test";
import { BOX, launchBrowser, open, serve, shows } from "./session.js";

const browser = await launchBrowser();
after(() => browser.close());

const FILE = "box.presets.toml";
const WIDE = "format = 1\n\n# For the shelf\n[presets.wide]\nwidth = 80 # just fits\n";

async function openWide(t) {
  const site = await serve(t, { "box.scad": BOX, [FILE]: WIDE }, ["--preset", "wide"]);
  const page = await open(t, browser, site.url);
  assert.equal(await page.textContent("#size"), "80 × 20 × 10 mm");
  return { ...site, page };
}

async function save(page, name) {
  await page.getByRole("button", { name: "Save…" }).click();
  await page.getByLabel("Name").fill(name);
  await page.keyboard.press("Enter");
}

test("a saved preset is in the file, and can be chosen again", async (t) => {
  const { url, read } = await serve(t);
  const page = await open(t, browser, url);
  await page.getByRole("spinbutton", { name: "width" }).fill("55");
  await save(page, "<b>mine");
  await shows(page, "#toast", "Saved “<b>mine”");
  assert.match(read(FILE), /\[presets\."<b>mine"\]\n(#.*\n)*width = 55\b/);
  assert.doesNotMatch(read(FILE), /label/);

  await page.selectOption("#preset", { index: 0 });
  await shows(page, "#size", "40 × 20 × 10 mm");
  await page.selectOption("#preset", { label: "<b>mine" });
  await shows(page, "#size", "55 × 20 × 10 mm");
});

test("a hand edit shows at once, and survives a save", async (t) => {
  const { page, read, write } = await openWide(t);
  await page.getByRole("checkbox", { name: "hole" }).check();
  const edited = WIDE.replace("80", "90");
  write(FILE, edited);
  await shows(page, "#size", "90 × 20 × 10 mm");
  await save(page, "wide");
  await shows(page, "#toast", "Saved");
  assert.ok(read(FILE).startsWith(edited), read(FILE));
  assert.match(read(FILE), /hole = true/);
});

test("a hand edit that the page has not seen stops the save, and a clash is named", async (t) => {
  const { page, read, write } = await openWide(t);
  await page.getByRole("spinbutton", { name: "width" }).fill("55");
  const edited = WIDE.replace("80", "90");
  await page.route("**/presets", (route) => {
    if (route.request().method() === "POST") write(FILE, edited);
    return route.continue();
  });
  await save(page, "wide");
  await shows(page, "#save-errors", "has just been changed in the file");
  await shows(page, "#save-effect", "meanwhile: width");
  assert.equal(read(FILE), edited);

  await page.getByRole("button", { name: "Replace" }).click();
  await shows(page, "#toast", "Saved");
  assert.equal(read(FILE), WIDE.replace("80", "55"));
});

test("a broken presets file is reported and left alone", async (t) => {
  const { page, read, write } = await openWide(t);
  write(FILE, `${WIDE}[oops`);
  await shows(page, "#preset-errors", `${FILE}, line 6`);
  await save(page, "other");
  await shows(page, "#save-errors", `${FILE}, line 6`);
  assert.equal(read(FILE), `${WIDE}[oops`);
  assert.equal(await page.textContent("#size"), "80 × 20 × 10 mm");
});

test("OpenSCAD's parameter sets are offered, and carried over by the first save", async (t) => {
  const sets = JSON.stringify({ fileFormatVersion: "1", parameterSets: { old: { width: "70" } } });
  const { url, read } = await serve(t, { "box.scad": BOX, "box.json": sets });
  const page = await open(t, browser, url);
  await page.selectOption("#preset", { label: "old" });
  await shows(page, "#size", "70 × 20 × 10 mm");
  await save(page, "new");
  await shows(page, "#toast", "Saved");
  assert.match(read(FILE), /\[presets\.old\][^]*\[presets\.new\]/);
  assert.equal(read("box.json"), sets);
});
