import assert from "node:assert/strict";
import { after, test } from "node:test";
import { BOX, launchBrowser, open, picture, serve, shows } from "./session.js";

const browser = await launchBrowser();
after(() => browser.close());

test("mouse, touch and keys move the camera, and a build does not", async (t) => {
  const page = await open(t, browser, (await serve(t)).url, { hasTouch: true });
  const touch = await page.context().newCDPSession(page);
  const drag = async (button) => {
    await page.mouse.move(600, 300);
    await page.mouse.down({ button });
    await page.mouse.move(630, 310);
    await page.mouse.up({ button });
  };
  const pinch = async () => {
    for (const [type, ...xs] of [["touchStart", 560, 640], ["touchMove", 580, 620], ["touchEnd"]]) {
      await touch.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: xs.map((x, id) => ({ x, y: 300, id })),
      });
    }
  };
  const moves = [
    () => drag("left"),
    () => drag("right"),
    () => page.mouse.wheel(0, 200),
    pinch,
    () => page.keyboard.press("ArrowUp"),
  ];
  const seen = new Set([await picture(page)]);
  for (const move of moves) {
    await move();
    seen.add(await picture(page));
  }
  assert.equal(seen.size, moves.length + 1);

  await page.getByRole("textbox", { name: "label" }).fill("again");
  await shows(page, "#console-entries", "again");
  assert.ok(seen.has(await picture(page)));
});

test("an error is shown with its line over the last good shape, until it is mended", async (t) => {
  const { url, write } = await serve(t);
  const page = await open(t, browser, url);
  await page.getByRole("spinbutton", { name: "width" }).fill("60");
  await shows(page, "#size", "60 × 20 × 10 mm");

  write("box.scad", BOX.replace("hole = false;", "hole = * false;"));
  await shows(page, "#errors", "box.scad, line 8");
  assert.equal(await page.textContent("#errors pre"), "hole = * false;");
  assert.equal(await page.textContent("#size"), "60 × 20 × 10 mm");

  write("box.scad", BOX.replace("[20, 10];", "[20, 30];\nfresh = 1;"));
  await shows(page, "#size", "60 × 20 × 30 mm");
  assert.equal(await page.textContent("#errors"), "");
  assert.equal(await page.getByRole("spinbutton", { name: "fresh" }).inputValue(), "1");
});

test("a model that starts broken keeps its address, and follows its library", async (t) => {
  const { url, write } = await serve(t, { "a.scad": "side = 2; (" });
  const page = await open(t, browser, `${url}#side=3`);
  await shows(page, "#errors", "a.scad, line 1");
  write("a.scad", "use <lib.scad>\nside = 2;\npart(side);");
  await shows(page, "#errors", "lib.scad");
  write("lib.scad", "module part(side) cube(side);");
  await shows(page, "#size", "3 × 3 × 3 mm");
  write("lib.scad", "module part(side) square([side, 20]);");
  await shows(page, "#size", /^3 × 20 mm/);
  assert.equal(await page.textContent("#amount"), "60 mm²");
  assert.equal(await page.inputValue("#format"), "svg");
});

test("work that is out of date gives way", async (t) => {
  const model = `rounds = 1;
    function spin(n) = n <= 0 ? 0 : spin(n - 1);
    for (i = [1:rounds], j = [1:rounds]) if (spin(rounds + j) == 1) sphere();
    cube(rounds);`;
  const page = await open(t, browser, (await serve(t, { "slow.scad": model })).url);
  const started = page.waitForRequest(/build$/);
  await page.getByRole("spinbutton").fill("99999");
  await started;
  await page.getByRole("spinbutton").fill("2");
  await shows(page, "#size", "2 × 2 × 2 mm");
  assert.equal(await page.textContent("#errors"), "");
});

test("the page says when scadkit has stopped", async (t) => {
  const { url, stop } = await serve(t);
  const page = await open(t, browser, url);
  await stop();
  await shows(page, "#errors", "scadkit does not answer");
});

/** How many pixels of the view have the red of a cut. */
async function cutPixels(page) {
  const png = [...Buffer.from(await picture(page), "base64")];
  return page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const isRed = (at) => data[at] > 150 && data[at + 1] < 100 && data[at + 2] < 100;
    return data.filter((_, at) => at % 4 === 0 && isRed(at)).length;
  }, png);
}

test("the section is filled where it cuts the part, and nowhere else", async (t) => {
  // Seen from above, the cut is 40 × 10 at the floor, and a quarter of that at the walls.
  const model = `color("teal") difference() {
      cube([40, 10, 2]);
      translate([5, -1, 1]) cube([30, 12, 2]);
    }
    %translate([15, 2, 1]) cube([10, 6, 1]);`;
  const page = await open(t, browser, (await serve(t, { "a.scad": model })).url);
  await page.getByRole("button", { name: "Top" }).click();
  const whole = await picture(page);
  await page.getByRole("button", { name: "Section", exact: true }).click();
  await page.getByRole("button", { name: "Z", exact: true }).click();
  const cutAt = async (z) => {
    await page.fill("#section-position", z);
    await page.keyboard.press("Enter");
    return cutPixels(page);
  };
  const [floor, walls] = [await cutAt("0.9"), await cutAt("1.1")];
  assert.ok(Math.abs(walls / floor - 0.25) < 0.02, `${walls} and ${floor} pixels`);

  await page.getByRole("button", { name: "Show the other half" }).click();
  assert.ok((await cutPixels(page)) < floor / 50);
  await page.getByRole("button", { name: "Section", exact: true }).click();
  assert.ok((await picture(page)) === whole);
});
