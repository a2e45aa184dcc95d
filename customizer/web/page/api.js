// The page's requests, and the types of their answers.

import { send } from "./transport.js";
import { Upload } from "./uploads.js";

/** @typedef {null | boolean | number | string | unknown[] | Upload} Value */
/** @typedef {Map<string, Value>} Values */

/**
 * @typedef {object} Parameter
 * @property {string} name
 * @property {Value} default
 * @property {string} group
 * @property {string} description
 * @property {string} widget
 * @property {number} [min]
 * @property {number} [max]
 * @property {number} [step]
 * @property {number} [max_length]
 * @property {string[]} [file_types] The extensions that it takes, if it names a file.
 * @property {{value: Value, label: string}[]} [choices]
 */

/**
 * A line of `echo` output, or a diagnostic.
 * @typedef {object} Entry
 * @property {"echo" | "warning" | "error"} kind
 * @property {string} text
 * @property {string | null} [place]
 * @property {[string, string, string] | null} [excerpt] A source line, the fault in the middle.
 * @property {string[]} [details]
 */

/** @typedef {{name: string, values: Values, errors: Entry[]}} Preset */

/**
 * @typedef {object} FormatOption
 * @property {string} name
 * @property {"flag" | "number" | "numbers" | "choice" | "text"} type
 * @property {string[] | null} choices
 * @property {Value} default
 * @property {string} help
 */

/**
 * @typedef {object} Format
 * @property {string} name
 * @property {string} summary
 * @property {boolean} solids
 * @property {boolean} drawings
 * @property {boolean} curves
 * @property {boolean} picture
 * @property {FormatOption[]} options
 */

/**
 * @typedef {object} Setup
 * @property {string} model
 * @property {string} presets_file
 * @property {Format[]} formats
 * @property {string[]} command
 * @property {"posix" | "powershell"} shell
 */

/**
 * @typedef {object} Shape
 * @property {boolean} flat
 * @property {number[]} size Of what is made.
 * @property {number} volume
 * @property {number} area
 * @property {number} triangles
 * @property {number[]} min Of all that is shown.
 * @property {number[]} max
 * @property {(number | null)[] | null} rotation The model's `$vpr`.
 * @property {{style: "solid" | "region" | "lines" | "glass", ghost: boolean, start: number, count: number}[]} draws
 * @property {Float32Array} positions
 * @property {Uint8Array} colors
 * @property {Uint32Array} indices
 */

/** @typedef {{messages: Entry[], shape: Shape | null}} Build */

/**
 * Places that will not print for the same reason, described by the worst of them.
 * @typedef {object} FindingGroup
 * @property {string} color That of their marks.
 * @property {string} text
 * @property {string} advice
 * @property {string | null} place The file and line.
 * @property {string} position
 * @property {number} count
 */

/** @typedef {{count: number, groups: FindingGroup[]}} Findings */

/** An error that the engine reported. */
export class Refusal extends Error {
  /** @param {Entry[]} entries */
  constructor(entries) {
    super(entries.map((entry) => entry.text).join("\n"));
    this.entries = entries;
  }
}

/**
 * What to tell the user about anything that a request threw.
 * @param {unknown} error
 * @returns {Entry[]}
 */
export function entriesOf(error) {
  return error instanceof Refusal
    ? error.entries
    : [{ kind: "error", text: "scadkit does not answer" }];
}

/**
 * @param {string} route
 * @param {object} [body] Makes it a POST.
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
async function request(route, body, signal) {
  const response = await send(route, body && encode(body), signal);
  if (!response.ok) throw new Refusal((await response.json()).errors);
  return response;
}

/**
 * The body as JSON. Any files among its values follow that, after a zero byte.
 * @param {{values?: Values}} body
 * @returns {string | Uint8Array<ArrayBuffer>}
 */
function encode(body) {
  /** @type {(key: string, value: unknown) => unknown} */
  const withMaps = (_, value) => (value instanceof Map ? Object.fromEntries(value) : value);
  const values = new Map();
  const files = [];
  const contents = [];
  for (const [parameter, value] of body.values ?? []) {
    if (value instanceof Upload) {
      files.push({ parameter, name: value.name, length: value.contents.length });
      contents.push(value.contents);
    } else values.set(parameter, value);
  }
  if (files.length === 0) return JSON.stringify(body, withMaps);
  const json = JSON.stringify({ ...body, values, files }, withMaps);
  const pieces = [new TextEncoder().encode(`${json}\0`), ...contents];
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  pieces.reduce((start, piece) => (bytes.set(piece, start), start + piece.length), 0);
  return bytes;
}

/** @returns {Promise<Setup>} */
export async function setup() {
  return (await request("setup")).json();
}

/**
 * @param {number} [model] The answer waits briefly for the model to leave this revision.
 * @returns {Promise<{model: number, presets: string}>}
 */
export async function revisions(model) {
  return (await request("revisions", model === undefined ? undefined : { model })).json();
}

/** @returns {Promise<Parameter[]>} */
export async function parameters() {
  return (await (await request("parameters")).json()).parameters;
}

/** @returns {Promise<Map<string, string[]>>} The styles of each family. */
export async function fonts() {
  return new Map(Object.entries((await (await request("fonts")).json()).families));
}

/**
 * All presets, after saving one if `save` is given.
 * @param {{name: string, values: Values, seen: Values | null}} [save]
 * @returns {Promise<Preset[]>}
 */
export async function presets(save) {
  /** @type {{name: string, values: Record<string, Value>, errors: Entry[]}[]} */
  const all = (await (await request("presets", save)).json()).presets;
  return all.map((preset) => ({ ...preset, values: new Map(Object.entries(preset.values)) }));
}

/**
 * @param {Values} values
 * @param {AbortSignal} signal Stops the engine's work too.
 * @returns {Promise<Build>}
 */
export async function build(values, signal) {
  return withShape(await request("build", { values }, signal));
}

/**
 * @param {Values} values
 * @param {{nozzle: number, overhang: number}} printer
 * @param {AbortSignal} signal
 * @returns {Promise<{shape: Shape, findings: Findings}>} The shape has the findings marked.
 */
export async function check(values, printer, signal) {
  return withShape(await request("check", { values, ...printer }, signal));
}

/**
 * The header of an answer, with the buffers that follow it put into its shape.
 * @template Header
 * @param {Response} response
 * @returns {Promise<Header>}
 */
async function withShape(response) {
  const bytes = await response.arrayBuffer();
  const length = new DataView(bytes).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, length)));
  const { shape } = header;
  if (shape) {
    const start = 4 + length;
    shape.positions = new Float32Array(bytes, start, 3 * shape.vertices);
    shape.colors = new Uint8Array(bytes, start + 12 * shape.vertices, 4 * shape.vertices);
    shape.indices = new Uint32Array(bytes, start + 16 * shape.vertices, shape.indices);
  }
  return header;
}

/**
 * @param {Values} values
 * @param {AbortSignal} signal
 * @returns {Promise<string[]>} The parameters that cannot affect the part.
 */
export async function inactive(values, signal) {
  return (await (await request("inactive", { values }, signal)).json()).inactive;
}

/**
 * @param {{values: Values, format: string, preset?: string} & import("./download-options.js").Chosen} order
 * @returns {Promise<{name: string, contents: Blob, warnings: string}>}
 */
export async function exportFile(order) {
  const response = await request("export", order);
  const header = (/** @type {string} */ name) =>
    decodeURIComponent(response.headers.get(name) ?? "");
  return {
    name: header("content-disposition").replace(/^.*?''/, ""),
    contents: await response.blob(),
    warnings: header("scadkit-warnings"),
  };
}
