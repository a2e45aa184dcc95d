// The worker that runs the engine. Its first message starts it, and each later one is a request.

/** @import { Answer, Call, Start } from "./engine.js" */

/** @typedef {(task: number) => unknown} Run */

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** What the engine can ask for by name, besides the files that are still to be loaded. */
const inputs = /** @type {Map<string, Uint8Array>} */ (new Map());
/** What it has written for the present request. */
const outputs = /** @type {Map<string, Uint8Array<ArrayBuffer>>} */ (new Map());
/** @type {Uint8Array} */
let selected = new Uint8Array();
/** @type {{memory: WebAssembly.Memory, scadkit_answer: () => void, scadkit_run: Run}} */
let engine;
/** Calls `scadkit_run`, on a new stack if the browser can make one. @type {Run} */
let runOnNewStack;
/** The rejected results of those calls, innermost first. @type {unknown[]} */
const failures = [];
let base = "";

/** A file of the site that the network did not deliver. */
class LoadError extends Error {}

/** @type {(start: number, length: number) => Uint8Array<ArrayBuffer>} */
const memory = (start, length) => new Uint8Array(engine.memory.buffer, start, length);

/** @type {Record<string, (...numbers: number[]) => number | void>} */
const host = {
  open(name, nameLength) {
    const key = decoder.decode(memory(name, nameLength));
    selected = inputs.get(key) ?? load(key);
    return selected.length;
  },
  read: (into) => memory(into, selected.length).set(selected),
  write(name, nameLength, bytes, length) {
    outputs.set(decoder.decode(memory(name, nameLength)), memory(bytes, length).slice());
  },
  new_stack(task, isDone) {
    // The engine never suspends, so the task has ended when this returns. If it failed, only the
    // promise knows why.
    const result = runOnNewStack(task);
    if (memory(isDone, 1)[0]) return;
    failures.push(result);
    throw new Error("the engine has failed");
  },
};

/**
 * The engine cannot be suspended, so this blocks, which only a worker may do.
 * @param {string} url
 * @returns {Uint8Array}
 */
function load(url) {
  const request = new XMLHttpRequest();
  request.open("GET", new URL(url, base), false);
  request.responseType = "arraybuffer";
  try {
    request.send();
  } catch {
    throw new LoadError(url);
  }
  if (request.status !== 200) throw new LoadError(url);
  inputs.set(url, new Uint8Array(request.response));
  return new Uint8Array(request.response);
}

/**
 * Some of the engine's dependencies import the date and random numbers through wasm-bindgen. No
 * result depends on them, so each of these functions gives zero.
 * @param {WebAssembly.Module} module
 * @returns {WebAssembly.Imports}
 */
function importsOf(module) {
  /** @type {WebAssembly.Imports} */
  const imports = { host };
  for (const { module: from, name } of WebAssembly.Module.imports(module))
    (imports[from] ??= {})[name] ??= () => 0;
  return imports;
}

/**
 * @param {Call} request
 * @returns {Promise<Answer>}
 */
async function answer({ route, body, presets }) {
  outputs.clear();
  inputs.set("method", encoder.encode(body === undefined ? "GET" : "POST"));
  inputs.set("route", encoder.encode(route));
  inputs.set("body", body instanceof Uint8Array ? body : encoder.encode(body));
  inputs.set("presets", encoder.encode(presets));
  try {
    engine.scadkit_answer();
  } catch (last) {
    const [first] = await Promise.allSettled(failures);
    const error = first?.status === "rejected" ? first.reason : last;
    const isExplained = outputs.has("panic") || outputs.has("out-of-memory");
    const isTrap = error instanceof WebAssembly.RuntimeError && !isExplained;
    return { crash: explain(error), isTrap };
  }
  return {
    head: JSON.parse(decoder.decode(outputs.get("head"))),
    body: outputs.get("body") ?? new Uint8Array(),
    presets: outputs.has("presets") ? decoder.decode(outputs.get("presets")) : undefined,
    memory: engine.memory.buffer.byteLength,
  };
}

/**
 * @param {unknown} error What ended the engine.
 * @returns {{text: string, details: string[]}}
 */
function explain(error) {
  const simpler = ["Try smaller or simpler values."];
  if (error instanceof LoadError)
    return { text: `cannot load ${error.message}`, details: ["Check your connection."] };
  if (outputs.has("out-of-memory"))
    return { text: "the part needs more memory than the browser allows", details: simpler };
  // Chrome and Safari throw a RangeError, and Firefox an InternalError.
  if (/call stack|too much recursion/i.test(String(error)))
    return { text: "the recursion is too deep for the browser", details: simpler };
  const cause = outputs.has("panic") ? decoder.decode(outputs.get("panic")) : String(error);
  return { text: "internal error: this is a bug in scadkit", details: [cause] };
}

onmessage = (/** @type {MessageEvent<Start>} */ { data: start }) => {
  base = start.base;
  start.files.forEach((contents, url) => inputs.set(url, contents));
  inputs.set("manifest", encoder.encode(JSON.stringify(start.manifest)));
  const { exports } = new WebAssembly.Instance(start.module, importsOf(start.module));
  engine = /** @type {typeof engine} */ (exports);
  // JavaScript Promise Integration gives each call a stack of its own.
  const { promising } = /** @type {{promising?: (run: Run) => Run}} */ (WebAssembly);
  runOnNewStack = promising?.(engine.scadkit_run) ?? engine.scadkit_run;
  onmessage = async (/** @type {MessageEvent<Call>} */ { data: request }) => {
    const answered = await answer(request);
    postMessage(answered, { transfer: "body" in answered ? [answered.body.buffer] : [] });
  };
};
