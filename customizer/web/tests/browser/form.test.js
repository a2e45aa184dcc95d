import assert from "node:assert/strict";
import { after, test } from "node:test";
import { BOX, launchBrowser, open, picture, serve, shows } from "./session.js";

const browser = await launchBrowser();
after(() => browser.close());

test("a slider changes the size, the volume and the picture, and a reset undoes it", async (t) => {
  const page = await open(t, browser, (await serve(t)).url);
  assert.equal(await page.textContent("#size"), "40 × 20 × 10 mm");
  const before = await picture(page);

  const { x, y, width, height } = await page.getByRole("slider", { name: "width" }).boundingBox();
  await page.mouse.move(x + width / 3, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x, y + height / 2, { steps: 4 });
  await page.mouse.up();
  await shows(page, "#size", "10 × 20 × 10 mm");
  assert.equal(await page.textContent("#amount"), "2 cm³");
  assert.equal(await page.getByRole("spinbutton", { name: "width" }).inputValue(), "10");
  assert.ok((await picture(page)) !== before);
  assert.equal(await page.locator(".field.changed").count(), 1);

  await page.getByRole("button", { name: "Reset width" }).click();
  await shows(page, "#size", "40 × 20 × 10 mm");
  assert.ok((await picture(page)) === before);
  assert.equal(await page.locator(".field.changed").count(), 0);
});

test("every control reaches the model as data, and the address brings it all back", async (t) => {
  const page = await open(t, browser, (await serve(t)).url);
  const text = '<b>"); cube(99); //&#';
  await page.getByLabel("section[1]").fill("12.5");
  await page.getByRole("checkbox", { name: "hole" }).check();
  await page.getByRole("combobox", { name: "finish" }).selectOption({ label: "Shiny" });
  await page.getByRole("textbox", { name: "label" }).fill(text);
  await page.waitForURL(/label=/);

  await page.reload();
  await shows(page, "#size", "40 × 20 × 12.5 mm");
  assert.equal(await page.textContent("#amount"), "9.69 cm³");
  assert.match(await page.textContent("#console-entries"), /label = "<b>.*finish = "gloss"/);
  assert.equal(await page.getByRole("textbox", { name: "label" }).inputValue(), text);
  assert.equal(await page.locator("b").count(), 0);
});

test("what the model cannot take from the address is named and left out", async (t) => {
  const page = await open(t, browser, `${(await serve(t)).url}#width=50&hole=7&gone=1&section=[1]`);
  await shows(page, "#toast", "hole=7, gone=1, section=[1]");
  assert.equal(await page.textContent("#size"), "50 × 20 × 10 mm");
});

test("the keyboard searches names and descriptions, and steps numbers", async (t) => {
  const page = await open(t, browser, (await serve(t)).url);
  await page.keyboard.type("/OUTER");
  assert.deepEqual(await page.locator(".field:visible label").allTextContents(), ["width"]);
  for (const key of ["Tab", "Tab", "ArrowRight", "Tab", "ArrowUp"]) await page.keyboard.press(key);
  await shows(page, "#size", "50 × 20 × 10 mm");
});

test("colours and fonts have pickers", async (t) => {
  const model = `tint = "teal"; // color\nface = "Liberation Sans"; // font\necho(tint, face);\ncolor(tint) text("A", font = face);`;
  const page = await open(t, browser, (await serve(t, { "sign.scad": model })).url);
  assert.equal(await page.getByLabel("tint: pick").inputValue(), "#008080");
  await page.getByLabel("tint: pick").fill("#ff0000");
  await page.getByLabel("face: style").selectOption("Bold");
  await shows(page, "#console-entries", '"#ff0000", "Liberation Sans:style=Bold"');
});

test("on a phone the part stays in sight and nothing is too wide", async (t) => {
  const long = `// ${"long".repeat(40)}\n${"name".repeat(30)} = 1;\n${BOX}`;
  const { url } = await serve(t, { [`${"file".repeat(20)}.scad`]: long });
  const page = await open(t, browser, url, { viewport: { width: 360, height: 640 } });
  await page.getByRole("combobox", { name: "finish" }).scrollIntoViewIfNeeded();
  const canvas = await page.locator("canvas").boundingBox();
  assert.ok(canvas.y >= 0 && canvas.height > 200 && canvas.width === 360);
  for (const selector of ["html", ".panel"]) {
    assert.ok((await page.locator(selector).evaluate((box) => box.scrollWidth)) <= 360, selector);
  }
});
