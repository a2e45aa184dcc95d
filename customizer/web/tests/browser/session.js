// Runs `scadkit customize` on a model in a temporary folder, and Chromium on its page.

import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export const scadkit = process.env.SCADKIT
  ? resolve(process.env.INIT_CWD ?? "", process.env.SCADKIT)
  : resolve(import.meta.dirname, "../../../../target/debug/scadkit");

export const BOX = `/* [Size] */
// Outer width
width = 40; // [10:5:100]
// Depth and height
section = [20, 10];
/* [Extras] */
// Cut a square hole
hole = false;
label = "plain";
finish = "matt"; // [matt:Not shiny, gloss:Shiny]
/* [Hidden] */
echo(label = label, finish = finish);
difference() {
  cube([width, each section]);
  if (hole) translate([2, 2, -1]) cube([5, 5, 100]);
}
`;

export function launchBrowser() {
  const executablePath = process.env.PATH.split(delimiter)
    .flatMap((folder) =>
      ["chromium", "chromium-browser", "chromium.exe"].map((name) => join(folder, name)),
    )
    .find(existsSync);
  if (!executablePath) throw new Error("these tests need `chromium` on the PATH");
  const offline = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
  ];
  const softwareGl = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
  return chromium.launch({ executablePath, args: [...offline, ...softwareGl] });
}

/** Serves the first of `files` until the test `t` ends. */
export async function serve(t, files = { "box.scad": BOX }, flags = []) {
  const folder = mkdtempSync(join(tmpdir(), "scadkit-"));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  Object.entries(files).forEach(([name, text]) => write(name, text));
  const server = spawn(scadkit, ["customize", "--no-open", ...flags, Object.keys(files)[0]], {
    cwd: folder,
    env: { ...process.env, SCADKIT_PLUGIN_FOLDER: join(folder, "plugins") },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = new Promise((done) => server.on("close", done));
  const stop = () => (server.kill(), ended);
  t.after(async () => {
    await stop();
    rmSync(folder, { recursive: true });
  });
  for await (const url of createInterface(server.stdout)) {
    return { url, folder, write, stop, read: (name) => readFileSync(join(folder, name), "utf8") };
  }
  throw new Error("`scadkit customize` printed no address");
}

/** Opens `url` for the test `t`, which fails if the page throws or breaks its own policy. */
export async function open(t, browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 900, height: 640 }, ...options });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    const text = message.text();
    if (/INVALID_|Content Security|ERROR:/.test(text)) faults.push(text);
  });
  t.after(async () => {
    await context.close();
    if (faults.length) throw new Error(faults.join("\n"));
  });
  await page.goto(url);
  await page.locator('#status:not([data-state="building"])').waitFor({ state: "attached" });
  return page;
}

/** Waits until the element has this text in it. */
export function shows(page, selector, text) {
  return page.locator(selector, { hasText: text }).waitFor({ state: "attached" });
}

/** The middle of the view, without the figures and buttons around it. */
export async function picture(page) {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const { x, y, width, height } = await page.locator("canvas").boundingBox();
  const clip = { x: x + 10, y: y + 80, width: width - 20, height: height - 190 };
  return (await page.screenshot({ clip })).toString("base64");
}

/** Presses Download, and returns the file. */
export async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}
