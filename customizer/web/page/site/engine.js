// The engine of a published page: loading it, and passing it one request at a time.
//
// Without special headers a page shares no memory with its worker, so it cannot ask a build to stop.
// It ends the worker instead, and starts another from the compiled module.
//
// The engine comes in two parts. The first is enough for the model's builds, and traps if it is
// asked for more.

import { splice } from "./splice.js";

/** @import { Site } from "./site.js" */

/** @typedef {{module: WebAssembly.Module, files: Map<string, Uint8Array>}} Loaded */
/** @typedef {Loaded & {manifest: unknown, base: string}} Start */
/** @typedef {{route: string, body?: string | Uint8Array, presets: string}} Call */

/**
 * @typedef {object} Answered
 * @property {ResponseInit} head
 * @property {Uint8Array<ArrayBuffer>} body
 * @property {string} [presets] The visitor's presets as TOML, if they have changed.
 * @property {number} memory The size of the engine's memory in bytes.
 */

/** @typedef {{crash: {text: string, details: string[]}, isTrap?: boolean}} Crashed */
/** @typedef {Answered | Crashed} Answer */

/** A new worker has empty caches, so an aborted request gets this many milliseconds to finish. */
const GRACE = 150;
/** WebAssembly never gives memory back, so a worker that has grown beyond this is replaced. */
const MAX_IDLE_MEMORY = 512 << 20;
/** The routes that are sure to need the whole engine. */
const NEED_ALL = ["export", "presets"];

export class Engine {
  #site;
  /** Downloads the first part, and the files that the default build reads. */
  load;
  #loadAll;
  #needsAll = false;
  /** @type {Worker | undefined} */
  #worker;
  /** Settles when the worker is free. @type {Promise<unknown>} */
  #queue = Promise.resolve();

  /** @param {Site} site */
  constructor(site) {
    this.#site = site;
    this.load = once(() => loadFirstPart(site));
    this.#loadAll = once(async () => {
      const [loaded, ...parts] = await Promise.all([this.load(), ...site.engine.map(bytesOf)]);
      return { ...loaded, module: await WebAssembly.compile(splice(parts[0], parts[1])) };
    });
  }

  /**
   * @param {Call} call
   * @param {AbortSignal} [signal]
   * @returns {Promise<Answer>}
   */
  ask(call, signal) {
    const answer = this.#queue.then(() => this.#answer(call, signal));
    this.#queue = answer.catch(() => {});
    return new Promise((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(signal.reason));
      answer.then(resolve, reject);
    });
  }

  /** Ends the worker. The next request starts a new one, with empty caches. */
  reset() {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  /**
   * @param {Call} call
   * @param {AbortSignal} [signal]
   * @returns {Promise<Answer>}
   */
  async #answer(call, signal) {
    if (!this.#needsAll && !NEED_ALL.includes(call.route)) {
      const answer = await this.#run(this.load, call, signal);
      // Whoever has changed a value is likely to download the part.
      if (call.route === "build") this.#loadAll().catch(() => {});
      if (!("crash" in answer && answer.isTrap)) return answer;
    }
    if (!this.#needsAll && (await this.#loadAll().catch(() => {}))) {
      this.#needsAll = true;
      this.reset();
    }
    return this.#run(this.#loadAll, call, signal);
  }

  /**
   * @param {() => Promise<Loaded>} load
   * @param {Call} call
   * @param {AbortSignal} [signal]
   * @returns {Promise<Answer>}
   */
  async #run(load, call, signal) {
    let loaded;
    try {
      loaded = await load();
    } catch (error) {
      const details = ["Check your connection, or try a newer browser.", String(error)];
      return { crash: { text: "cannot load the engine", details } };
    }
    signal?.throwIfAborted();
    const worker = (this.#worker ??= this.#start(loaded));
    let isHealthy = false;
    try {
      /** @type {Answer} */
      const answer = await new Promise((resolve, reject) => {
        worker.onmessage = (event) => resolve(event.data);
        worker.onerror = ({ message }) =>
          resolve({
            crash: { text: "cannot start the engine", details: message ? [message] : [] },
          });
        signal?.addEventListener("abort", () => setTimeout(reject, GRACE, signal.reason));
        worker.postMessage(call);
      });
      isHealthy = "memory" in answer && answer.memory <= MAX_IDLE_MEMORY;
      return answer;
    } finally {
      if (!isHealthy) this.reset();
    }
  }

  /**
   * @param {Loaded} loaded
   * @returns {Worker}
   */
  #start(loaded) {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    /** @type {Start} */
    const start = { ...loaded, manifest: this.#site.manifest, base: document.baseURI };
    worker.postMessage(start);
    return worker;
  }
}

/**
 * @template T
 * @param {() => Promise<T>} work
 * @returns {() => Promise<T>} Does the work at its first call, and again only after a failure.
 */
function once(work) {
  /** @type {Promise<T> | undefined} */
  let result;
  return () =>
    (result ??= work().catch((error) => {
      result = undefined;
      throw error;
    }));
}

/**
 * @param {Site} site
 * @returns {Promise<Loaded>}
 */
async function loadFirstPart({ engine, preload }) {
  /** @type {(url: string) => Promise<[string, Uint8Array]>} */
  const file = async (url) => [url, new Uint8Array(await bytesOf(url))];
  const [module, ...files] = await Promise.all([compile(engine[0]), ...preload.map(file)]);
  return { module, files: new Map(files) };
}

/**
 * @param {string} url
 * @returns {Promise<WebAssembly.Module>}
 */
async function compile(url) {
  const response = await download(url);
  // Streaming lets the browser cache the compiled code, but not every host knows this media type.
  return response.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/**
 * @param {string} url
 * @returns {Promise<ArrayBuffer>}
 */
async function bytesOf(url) {
  return (await download(url)).arrayBuffer();
}

/**
 * @param {string} url A file of the site. It is named after its contents, so any copy will do.
 * @returns {Promise<Response>}
 */
export async function download(url) {
  let response = await fetch(url, { cache: "force-cache" });
  // The cache may hold an error from while the site was being uploaded.
  if (!response.ok) response = await fetch(url, { cache: "reload" });
  if (!response.ok) throw new Error(`${url}: status ${response.status}`);
  return response;
}
