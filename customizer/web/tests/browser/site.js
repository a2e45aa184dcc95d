// Publishes models into a temporary folder, and serves it with a plain file server.

import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { scadkit } from "./session.js";

export const checkout = resolve(import.meta.dirname, "../../../..");

/** A folder with `files` in it, which is served until the test `t` ends. */
export async function host(t, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "scadkit-"));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  const root = join(folder, "www");
  mkdirSync(root, { recursive: true });
  const server = spawn("python3", ["-u", "-m", "http.server", "--bind", "127.0.0.1", "0"], {
    cwd: root,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = new Promise((done) => server.on("close", done));
  t.after(async () => {
    server.kill();
    await ended;
    rmSync(folder, { recursive: true });
  });
  const run = (...words) => execFileSync(scadkit, words, { cwd: folder, stdio: "pipe" });
  for await (const line of createInterface(server.stdout)) {
    const origin = `http://127.0.0.1:${line.match(/port (\d+)/)[1]}`;
    /** Publishes under the sub-path `path`, and returns its URL. */
    const publish = (path, ...words) => {
      run("publish", ...words, "--out-dir", join(root, path));
      return `${origin}/${path}/`;
    };
    return { folder, root, origin, run, publish };
  }
  throw new Error("the file server printed no port");
}
