import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { strFromU8, unzipSync } from "fflate";
import { BOX, download, launchBrowser, open, scadkit, serve, shows } from "./session.js";

const browser = await launchBrowser();
after(() => browser.close());

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

async function runCopiedCommand(page, folder) {
  await page.evaluate(() => document.getElementById("toast").replaceChildren());
  await page.click("#copy");
  await shows(page, "#toast", "Copied");
  const command = await page.evaluate(() => navigator.clipboard.readText());
  const PATH = dirname(scadkit) + delimiter + process.env.PATH;
  execFileSync("sh", ["-c", command], {
    cwd: folder,
    env: { ...process.env, PATH },
    stdio: "pipe",
  });
}

/** The volume of a 3MF's one mesh, worked out without scadkit. */
function volumeOf(bytes) {
  const xml = strFromU8(unzipSync(bytes)["3D/3dmodel.model"]);
  const triples = (pattern) =>
    [...xml.matchAll(pattern)].map((match) => match.slice(1).map(Number));
  const vertices = triples(/<vertex x="(.*?)" y="(.*?)" z="(.*?)"/g);
  let sum = 0;
  for (const triangle of triples(/<triangle v1="(\d+)" v2="(\d+)" v3="(\d+)"/g)) {
    const [a, b, c] = triangle.map((index) => vertices[index]);
    for (const [i, j, k] of [
      [0, 1, 2],
      [1, 2, 0],
      [2, 0, 1],
    ])
      sum += a[i] * (b[j] * c[k] - b[k] * c[j]);
  }
  return sum / 6;
}

test("a downloaded 3MF has the volume of the chosen values", async (t) => {
  const page = await open(
    t,
    browser,
    (await serve(t, { "bôx; 100%.scad": `${BOX}%cube(50);` })).url,
  );
  await page.getByRole("spinbutton", { name: "width" }).fill("60");
  await page.getByRole("checkbox", { name: "hole" }).check();
  const { name, bytes } = await download(page);
  assert.equal(name, "bôx; 100%.3mf");
  assert.ok(Math.abs(volumeOf(bytes) - (60 * 20 - 5 * 5) * 10) < 1e-6);
});

test("a model with an error gives no file", async (t) => {
  const page = await open(
    t,
    browser,
    (await serve(t, { "a.scad": 'assert(false, "too thin");' })).url,
  );
  await page.click("#download");
  await shows(page, "#toast", /Nothing was downloaded.*too thin/);
});

test("the copied command makes the same file as the download", async (t) => {
  const { url, folder } = await serve(t, { "it's here.scad": BOX });
  const page = await open(t, browser, url, CLIPBOARD);
  await page.getByLabel("section[0]").fill("7.5");
  await page.getByRole("textbox", { name: "label" }).fill(`'$HOME' "\`x\`" \\ é!`);
  await runCopiedCommand(page, folder);
  assert.ok(readFileSync(join(folder, "it's here.3mf")).equals((await download(page)).bytes));
});

test("a gallery's pictures load and its text stays text", async (t) => {
  const { folder } = await serve(t);
  const flags = ["--sweep", "width=20,30", "-D", "label=<b>&", "--to", "stl", "--gallery"];
  execFileSync(scadkit, ["convert", "box.scad", ...flags], {
    cwd: folder,
    stdio: "pipe",
  });
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(folder, "box-gallery.html")).href);
  await page.waitForFunction(
    () => document.images.length === 2 && [...document.images].every((image) => image.naturalWidth),
  );
  assert.deepEqual(await page.locator("article dd").allTextContents(), ["20", "30"]);
  await shows(page, "header dl", '"<b>&"');
});

const PAIR = `color("red") cube(10);\ncolor("blue") translate([50, 0, 0]) cube(20);`;

/** Downloads from the dialog, and checks that the copied command makes the same files. */
async function downloadWithOptions(page, folder) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.click("#options-download"),
  ]);
  const [name, bytes] = [file.suggestedFilename(), readFileSync(await file.path())];
  const files = name.endsWith(".zip") ? unzipSync(bytes) : { [name]: bytes };
  await runCopiedCommand(page, folder);
  for (const [name, contents] of Object.entries(files))
    assert.ok(readFileSync(join(folder, name)).equals(contents), name);
  return files;
}

test("parts, the slicer, plates and a format's options reach the download", async (t) => {
  const { url, folder } = await serve(t, { "pair.scad": PAIR });
  const page = await open(t, browser, url, CLIPBOARD);
  await page.click("#options");
  await page.getByLabel("Parts", { exact: true }).selectOption("By colour");
  await page.getByLabel("Slicer").selectOption("PrusaSlicer");
  await page.click("#options-more summary");
  await page.getByLabel("Designer").fill("Ann & Bo");
  const project = unzipSync((await downloadWithOptions(page, folder))["pair.3mf"]);
  assert.match(strFromU8(project["3D/3dmodel.model"]), /Ann &amp; Bo/);
  assert.equal(strFromU8(project["Metadata/Slic3r_PE_model.config"]).match(/<volume /g).length, 2);

  await page.click("#options");
  await page.getByLabel("File type").selectOption("stl");
  const sizes = Object.values(await downloadWithOptions(page, folder)).map((it) => it.length);
  assert.deepEqual(sizes, [84 + 12 * 50, 84 + 12 * 50]);

  await page.click("#options");
  await page.click("#options-reset");
  await page.getByLabel("Arrange on plates").check();
  await page.getByLabel("Bed size[0]").fill("15");
  await page.getByLabel("Bed size[1]").fill("25");
  await page.click("#options-download");
  await shows(page, "#options-errors", /fit/);
  await page.getByLabel("Bed size[0]").fill("25");
  const plates = Object.keys(await downloadWithOptions(page, folder));
  assert.deepEqual(plates, ["pair-plate-1.stl", "pair-plate-2.stl"]);
});

test("a drawing is downloaded with true curves and a kerf", async (t) => {
  const { url, folder } = await serve(t, { "disc.scad": "circle(10, $fn = 64);" });
  const page = await open(t, browser, url, CLIPBOARD);
  await page.click("#options");
  await page.getByLabel("True curves").check();
  await page.getByRole("spinbutton", { name: "Kerf" }).fill("0.5");
  const { "disc.svg": drawing } = await downloadWithOptions(page, folder);
  assert.match(strFromU8(drawing), /<circle [^>]*r="10.25"/);
});
