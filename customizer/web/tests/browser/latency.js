// Measures the time from moving a slider to the frame that has the new shape drawn.
// Usage: npm run latency -- MODEL PARAMETER

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { launchBrowser, open, serve } from "./session.js";

const [model, parameter] = process.argv.slice(2);
const cleanUps = [];
const scope = { after: (cleanUp) => cleanUps.unshift(cleanUp) };

const browser = await launchBrowser();
const { url } = await serve(scope, {
  "model.scad": readFileSync(resolve(process.env.INIT_CWD ?? "", model)),
});
const page = await open(scope, browser, url);
const times = await page.getByRole("slider", { name: parameter }).evaluate(async (slider) => {
  const status = document.getElementById("status");
  const gl = document.querySelector("canvas").getContext("webgl2");
  const times = [];
  // Each value is new, so that no whole result comes from the cache.
  while (times.length < 25 && slider.valueAsNumber < Number(slider.max)) {
    await new Promise((done) => setTimeout(done, 300));
    const start = performance.now();
    slider.stepUp();
    slider.dispatchEvent(new Event("input"));
    await new Promise((done) => new MutationObserver(done).observe(status, { childList: true }));
    const built = performance.now() - start;
    await new Promise(requestAnimationFrame);
    // Reading a pixel waits for the drawing to finish.
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    times.push({ built, drawn: performance.now() - start });
  }
  return times;
});
for (const stage of ["built", "drawn"]) {
  const sorted = times.map((time) => Math.round(time[stage])).sort((a, b) => a - b);
  console.log(
    `${stage}: median ${sorted[sorted.length >> 1]} ms, ${sorted[0]} to ${sorted.at(-1)} ms, ${sorted.length} changes`,
  );
}
for (const cleanUp of cleanUps) await cleanUp();
await browser.close();
