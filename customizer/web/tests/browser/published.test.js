import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { BOX, download, launchBrowser, open, shows } from "./session.js";
import { checkout, host } from "./site.js";

const browser = await launchBrowser();
after(() => browser.close());

const svg = (width, height) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="50mm" height="50mm" viewBox="0 0 50 50"><rect width="${width}" height="${height}"/></svg>`;

const number = (page, name) => page.getByRole("spinbutton", { name });
const built = (page) => page.locator('#status[data-state="built"]').waitFor({ state: "attached" });

/** Publishes the first of `files` alone. */
async function publishOne(t, files, ...flags) {
  const site = await host(t, files);
  return { ...site, url: site.publish("user/repo", Object.keys(files)[0], ...flags) };
}

/** The volume of a 3MF, which lib3mf must accept in strict mode. */
function volumeByLib3mf(folder, bytes) {
  const file = join(folder, "checked.3mf");
  writeFileSync(file, bytes);
  const script = join(checkout, "tests/external/read_with_lib3mf.py");
  const { warnings, manifold, volume } = JSON.parse(execFileSync("python3", [script, file]));
  assert.deepEqual({ warnings, manifold }, { warnings: [], manifold: true });
  return volume;
}

function assertClose(found, expected) {
  assert.ok(Math.abs(found / expected - 1) < 1e-5, `${found} is not ${expected}`);
}

test("under a sub-path, the examples take a value and an SVG and give the right 3MF", async (t) => {
  const { folder, origin, run, publish } = await host(t, {
    "stamp.scad": `height = 2; // [1:9]\nlogo = "logo.svg";\nlinear_extrude(height) import(logo);`,
    "logo.svg": svg(10, 10),
  });
  const examples = readdirSync(join(checkout, "examples")).filter((it) => it.endsWith(".scad"));
  const example = (name) => join(checkout, "examples", name);
  const url = publish("user/repo", "stamp.scad", ...examples.map(example));

  const page = await open(t, browser, `${url}stamp.html`);
  const strays = [];
  page.context().on("response", (it) => it.ok() || it.status() === 304 || strays.push(it.url()));
  page.context().on("request", (it) => it.url().startsWith(url) || strays.push(it.url()));
  await shows(page, "#size", "10 × 10 × 2");
  await number(page, "height").fill("3");
  const buffer = Buffer.from(svg(20, 30));
  await page.setInputFiles('input[type="file"]', { name: "a.svg", mimeType: "", buffer });
  await shows(page, "#size", "20 × 30 × 3");
  assertClose(volumeByLib3mf(folder, (await download(page)).bytes), 20 * 30 * 3);

  await page.getByRole("link", { name: "Back to" }).click();
  await page.waitForFunction(
    (count) => [...document.images].filter((image) => image.naturalWidth).length === count,
    examples.length + 1,
  );
  await page.getByRole("link", { name: "Keychain" }).click();
  await page.getByRole("textbox", { name: "name", exact: true }).fill("Grace");
  await page.waitForURL(/keychain\.html#name=Grace$/);
  const expected = volumeByLib3mf(
    folder,
    run("convert", example("keychain.scad"), "-Dname=Grace", "--to=3mf", "-o-"),
  );
  assertClose(volumeByLib3mf(folder, (await download(page)).bytes), expected);
  assert.deepEqual(
    strays.filter((it) => !it.startsWith(`blob:${origin}`)),
    [],
  );
});

test("every built-in format gives the command's bytes", async (t) => {
  const model = "flat = false;\nif (flat) square([4, 2]); else roof() square([4, 2]);";
  const { url, run } = await publishOne(t, { "part.scad": model });
  const page = await open(t, browser, url);
  const files = await page.evaluate(async () => {
    const api = await import(new URL("api.js", document.querySelector("script[src]").src));
    const files = [];
    for (const { name: format, solids } of (await api.setup()).formats) {
      const { contents } = await api.exportFile({ values: new Map([["flat", !solids]]), format });
      files.push([format, !solids, [...new Uint8Array(await contents.arrayBuffer())]]);
    }
    return files;
  });
  assert.ok(files.length >= 10);
  for (const [format, flat, bytes] of files) {
    const expected = run("convert", "part.scad", `-Dflat=${flat}`, `--to=${format}`, "-o-");
    assert.ok(expected.equals(Buffer.from(bytes)), format);
  }
});

test("the default shape needs no engine, and one that failed to load is tried again", async (t) => {
  const { url } = await publishOne(t, { "box.scad": BOX });
  const page = await open(t, browser, url);
  await page.route("**/*.wasm", (route) => route.abort());
  await page.reload();
  await shows(page, "#size", "40 × 20 × 10");
  await number(page, "width").fill("50");
  await shows(page, "#errors", "cannot load the engine");
  await page.unroute("**/*.wasm");
  await number(page, "width").fill("60");
  await shows(page, "#size", "60 × 20 × 10");

  await page.waitForURL(/#width=60$/);
  await page.reload();
  await shows(page, "#size", "60 × 20 × 10");
});

test("the default shape is the one that the engine builds", async (t) => {
  const model = `color("red") sphere(9, $fn = 70); %translate([-2000, 0, 0]) cube(1);`;
  const { url } = await publishOne(t, { "part.scad": `unused = 1;\n${model}` });
  const page = await open(t, browser, url);
  const [recorded, built] = await page.evaluate(async () => {
    const api = await import(new URL("api.js", document.querySelector("script[src]").src));
    const build = async (values) => (await api.build(new Map(values))).shape;
    return [await build([]), await build([["unused", 2]])];
  });
  assert.deepEqual({ ...recorded, positions: [] }, { ...built, positions: [] });
  assert.ok(built.positions.every((it, at) => Math.abs(it - recorded.positions[at]) < 0.003));
  assert.notDeepEqual(recorded.positions, built.positions);
});

test("a page with text is small, links to every licence, and can check its part", async (t) => {
  const model = `wall = 2;\ncube([wall, 20, 20]);\ntranslate([9, 0, 0]) linear_extrude(2) text("A");`;
  const { url, root } = await publishOne(t, { "part.scad": model });
  const folder = join(root, "user/repo");
  const names = readFileSync(join(folder, "scadkit-files.txt"), "utf8").trim().split("\n");
  const first = names.filter((name) => !/engine-rest|licences/.test(name));
  const sizes = first.map((name) => gzipSync(readFileSync(join(folder, name))).length);
  // This leaves room for BOSL2 within 2.5 MB.
  assert.ok(sizes.reduce((sum, size) => sum + size) < 2.2e6, String(sizes));

  const page = await open(t, browser, url);
  await page.getByRole("button", { name: "Check" }).click();
  await shows(page, ".findings", "No findings");
  await number(page, "wall").fill("0.2");
  await shows(page, "#findings-list", "0.2 mm");

  await page.getByRole("link", { name: "Licences" }).click();
  for (const text of ["OPEN FONT LICENSE", "scadkit developers", "manifold-rust", "Boost Software"])
    await shows(page, "body", text);
});

test("deep recursion gets more stacks, or a message if the browser has none", async (t) => {
  const model = `n = 1;\nfunction depth(n) = n ? 1 + depth(n - 1) : 0;\ncube([depth(n) / 100, 1, 1]);`;
  const { url } = await publishOne(t, { "part.scad": model });
  const page = await open(t, browser, `${url}#n=20000`);
  await shows(page, "#size", "200 × 1 × 1");

  await page.context().route("**/worker.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({
      response,
      body: `delete WebAssembly.promising;${await response.text()}`,
    });
  });
  await page.reload();
  await shows(page, "#errors", "the recursion is too deep for the browser");
  await number(page, "n").fill("200");
  await shows(page, "#size", "2 × 1 × 1");
});

test("builds need only the engine's first part, and get the rest if they do", async (t) => {
  const model = `width = 1; peak = false;
    linear_extrude(1) { import("a.svg"); scale(0.01) text("A"); square([width, 1]); }
    if (peak) roof(method = "voronoi") square(8);`;
  const { url } = await publishOne(t, { "part.scad": model, "a.svg": svg(1, 50) });
  const page = await open(t, browser, url);
  await page.route("**/engine-rest-*", (route) => route.abort());
  await number(page, "width").fill("70");
  await shows(page, "#size", "70 × 50 × 1");
  await page.unroute("**/engine-rest-*");
  await page.locator('#groups input[type="checkbox"]').check();
  await shows(page, "#size", "70 × 50 × 4");
});

test("the first part imports meshes, archives and pictures", async (t) => {
  const { run, publish } = await host(t, {
    "cube.scad": "cube(2);",
    "stl.scad": 'size = 1;\nresize([size, 5]) import("a.stl");',
    "packed.scad": 'size = 1;\nresize([size, 5]) { import("a.3mf"); surface("a.png"); }',
  });
  run("convert", "cube.scad", "-oa.stl");
  run("convert", "cube.scad", "-oa.3mf");
  run("convert", "cube.scad", "-oa.png", "--to=heightmap", "-Osize=8x8");
  const page = await (await browser.newContext()).newPage();
  t.after(() => page.context().close());
  await page.route("**/engine-rest-*", (route) => route.abort());
  for (const name of ["stl", "packed"]) {
    await page.goto(`${publish(name, `${name}.scad`)}#size=7`);
    await shows(page, "#size", "7 × 5");
  }
});

test("a stale build is cancelled, and the page outlives what ends its engine", async (t) => {
  const model = `size = 1;
    trouble = "none"; // [none, endless, deep, large]
    function depth(n) = n ? 1 + depth(n - 1) : 0;
    if (trouble == "endless") for (i = [0:999], j = [0:999]) assert(len([for (k = [0:9999]) if (k < -j) k]) == 0);
    if (trouble == "deep") echo(depth(9e6));
    if (trouble == "large") { text = function(n) n ? let (half = text(n - 1)) str(half, half) : "x"; big = text(24); echo(len([for (i = [0:299]) str(big, i)])); }
    cube(size);`;
  const { url } = await publishOne(
    t,
    { "part.scad": model },
    "--limit=memory=1e10",
    "--limit=steps=1e14",
    "--limit=recursion=1e7",
  );
  const page = await open(t, browser, url);
  let size = 1;
  for (const [trouble, message] of [
    ["endless", undefined],
    ["deep", "the recursion is too deep"],
    ["large", "more memory than the browser allows"],
  ]) {
    const menu = page.getByRole("combobox", { name: "trouble" });
    await menu.selectOption(trouble);
    if (message) await shows(page, "#errors", message);
    else await page.waitForTimeout(1000).then(() => shows(page, "#status", "Building"));
    await menu.selectOption("none");
    await number(page, "size").fill(String(++size));
    await shows(page, "#size", `${size} × ${size} × ${size}`);
    await built(page);
  }
});

test("a visitor's presets stay in the browser, and the command reads their TOML", async (t) => {
  const { url, folder, run } = await publishOne(t, {
    "box.scad": BOX,
    "box.presets.toml": "format = 1\n[presets.wide]\nwidth = 90\n",
  });
  const page = await open(t, browser, `${url}#preset-name=wide`);
  await shows(page, "#size", "90 × 20 × 10");
  assert.ok(await page.locator("#export-presets").isHidden());
  for (const [name, width] of [
    ["wide", "95"],
    ["mine", "15"],
  ]) {
    await number(page, "width").fill(width);
    await page.click("#save");
    await page.fill("#save-name", name);
    await page.click("#save-confirm");
    await shows(page, "#toast", `Saved “${name}” in this browser`);
  }
  await page.reload();
  await page.selectOption("#preset", "wide");
  await shows(page, "#size", "95 × 20 × 10");

  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#export-presets")]);
  assert.equal(file.suggestedFilename(), "box.presets.toml");
  writeFileSync(join(folder, "own.toml"), readFileSync(await file.path()));
  const bytes = run(
    "convert",
    "box.scad",
    "--presets=own.toml",
    "--preset=mine",
    "--to=3mf",
    "-o-",
  );
  assertClose(volumeByLib3mf(folder, bytes), 15 * 20 * 10);
});

test("on a phone, an import is loaded when a value or a preset needs it", async (t) => {
  const { url } = await publishOne(t, {
    "tag.scad": `shape = "a"; // [a, b]\nlogo = "a.svg";\nimport(str(shape, ".svg"));\nimport(logo);`,
    "tag.presets.toml": 'format = 1\n[presets.other]\nlogo = "c.svg"\n',
    "a.svg": svg(1, 1),
    "b.svg": svg(7, 5),
    "c.svg": svg(9, 8),
  });
  const phone = { viewport: { width: 360, height: 700 }, isMobile: true, hasTouch: true };
  const page = await open(t, browser, url, phone);
  await page.getByRole("combobox", { name: "shape" }).selectOption("b");
  await shows(page, "#size", "7 × 5");
  await page.selectOption("#preset", "other");
  await shows(page, "#size", "9 × 8");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
