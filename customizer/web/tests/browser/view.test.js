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
