import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, open, picture, serve, shows } from "./session.js";

const browser = await launchBrowser();
after(() => browser.close());

const FIN = `wall = 0.3;
cube([20, 10, 2]);
translate([0, 5, 0]) cube([20, wall, 10]);
`;

/** The share of the view that the red X axis may have. */
const AXIS = 0.002;

/** The share of the view that has the red of a thin wall. */
async function redShare(page) {
  const png = await picture(page);
  return page.evaluate(async (png) => {
    const bytes = Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0));
    const image = await createImageBitmap(new Blob([bytes]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const red = data.filter((value, at) => at % 4 === 0 && value > 1.7 * data[at + 1]);
    return (4 * red.length) / data.length;
  }, png);
}

test("findings are listed and marked, and follow the values and the nozzle", async (t) => {
  const page = await open(t, browser, (await serve(t, { "fin.scad": FIN })).url);
  assert.ok((await redShare(page)) < AXIS);
  await page.getByRole("button", { name: "Check" }).click();
  await shows(page, "#findings-list", "a wall is only 0.3 mm thick");
  await shows(page, "#findings-list", "fin.scad, line 3 · at (10, 5.15, 6)");
  assert.ok((await redShare(page)) > 0.03);
  assert.equal(await page.textContent("#size"), "20 × 10 × 10 mm");

  await page.getByRole("spinbutton", { name: "wall" }).fill("0.5");
  await shows(page, "#findings-summary", "No findings");
  assert.ok((await redShare(page)) < AXIS);

  await page.locator("#findings-summary").click();
  const nozzle = page.getByRole("spinbutton", { name: "Nozzle" });
  await nozzle.fill("0.6");
  await nozzle.blur();
  await shows(page, "#findings-list", "a wall is only 0.5 mm thick");
  await page.getByRole("button", { name: "Check" }).click();
  assert.ok((await redShare(page)) < AXIS);
});
