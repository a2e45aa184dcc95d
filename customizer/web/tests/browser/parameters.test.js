import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, open, serve, shows } from "./session.js";

const browser = await launchBrowser();
after(() => browser.close());

/** Waits until just these parameters are dimmed. */
function dims(page, names) {
  const dimmed = (expected) =>
    [...document.querySelectorAll(".field.inactive label")].map((it) => it.textContent).join() ===
    expected;
  return page.waitForFunction(dimmed, names.join());
}

test("the settings of a lid fade without it, and nothing does after an error", async (t) => {
  const model = `width = 20;
    lid = true;
    /* [Lid] */
    thickness = 2;
    /* [Hidden] */
    size = [width, width, assert(thickness > 0) thickness];
    module cover(size) if (lid) cube(size);
    cube(width);
    translate([0, 0, width]) cover(size);`;
  const page = await open(t, browser, (await serve(t, { "a.scad": model })).url);
  await page.getByRole("checkbox", { name: "lid" }).uncheck();
  await dims(page, ["thickness"]);
  await shows(page, ".group.inactive summary", "Lid");
  const thickness = page.getByRole("spinbutton", { name: "thickness" });
  assert.match(await thickness.getAttribute("aria-describedby"), /no-effect/);

  await thickness.fill("0");
  await dims(page, []);
  await thickness.fill("5");
  await dims(page, ["thickness"]);
  await page.getByRole("checkbox", { name: "lid" }).check();
  await dims(page, []);
  await shows(page, "#size", "20 × 20 × 25 mm");
});

const rectangle = (width) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="4mm" viewBox="0 0 ${width} 4">
    <rect width="${width}" height="4"/></svg>`;

const STAMP = {
  "stamp.scad": `art = "plain.svg";\nheight = 1;\nlinear_extrude(height) import(art);`,
  "plain.svg": rectangle(10),
  "secret.svg": rectangle(99),
  "stamp.presets.toml": `format = 1\n[presets.wide]\nart = "wide.svg"\n[presets.tall]\nheight = 7\n`,
  "wide.svg": rectangle(50),
};

function choose(page, name, text) {
  return page.getByLabel("art", { exact: true }).setInputFiles({
    name,
    mimeType: "application/octet-stream",
    buffer: Buffer.from(text),
  });
}

test("a chosen or dropped file takes the place of the model's own", async (t) => {
  const page = await open(t, browser, (await serve(t, STAMP)).url);
  await choose(page, "<b>é.SVG", rectangle(20));
  await shows(page, "#size", "20 × 4 × 1 mm");
  assert.equal(await page.textContent(".file strong"), "<b>é.SVG");
  await choose(page, "<b>é.SVG", rectangle(30));
  await shows(page, "#size", "30 × 4 × 1 mm");
  await page.selectOption("#preset", "tall");
  await shows(page, "#size", "30 × 4 × 7 mm");

  const dataTransfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], "plain.svg"));
    return data;
  }, rectangle(40));
  await page.dispatchEvent("canvas", "drop", { dataTransfer });
  await shows(page, "#size", "40 × 4 × 7 mm");

  await page.getByRole("button", { name: "Reset art" }).click();
  await shows(page, "#size", "10 × 4 × 7 mm");
});

test("a file that is of the wrong kind, or damaged, is named in the message", async (t) => {
  const page = await open(t, browser, (await serve(t, STAMP)).url);
  await choose(page, "part.stl", "solid");
  await shows(page, "#toast", /cannot take part.stl. It takes SVG/);
  await choose(page, "torn.svg", "<svg");
  await shows(page, "#errors", "torn.svg");
});

test("a file parameter names no file of the server but those of the presets", async (t) => {
  const { url, read } = await serve(t, STAMP);
  const page = await open(t, browser, `${url}#art=secret.svg`);
  await shows(page, "#toast", "art=secret.svg");
  assert.equal(await page.textContent("#size"), "10 × 4 × 1 mm");
  await page.selectOption("#preset", "wide");
  await shows(page, "#size", "50 × 4 × 1 mm");

  const data = { values: { art: "secret.svg" }, format: "stl", name: "mine" };
  for (const route of ["build", "inactive", "export", "presets"]) {
    const answer = await page.request.post(url + route, { data });
    assert.match((await answer.json()).errors[0].text, /`art` takes a file/, route);
  }

  await choose(page, "mine.svg", rectangle(20));
  await shows(page, "#size", "20 × 4 × 1 mm");
  await page.click("#save");
  await page.fill("#save-name", "mine");
  await page.click("#save-confirm");
  await shows(page, "#toast", "Saved");
  assert.doesNotMatch(read("stamp.presets.toml"), /mine\.svg|upload/);
});
