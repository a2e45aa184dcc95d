// The `scadkit convert` command that makes what the page shows.

import { Upload } from "./uploads.js";

/** @import { Setup, Values } from "./api.js" */
/** @import { Chosen } from "./download-options.js" */

/**
 * @param {Pick<Setup, "command" | "shell">} setup
 * @param {Values} values
 * @param {string} format
 * @param {Chosen} chosen
 * @returns {string}
 */
export function command(setup, values, format, { options, ...shaping }) {
  const defines = [...values].flatMap(([name, value]) => ["-D", `${name}=${source(value)}`]);
  const flags = Object.entries(shaping)
    .filter(([, value]) => value !== undefined)
    .flatMap(([flag, value]) => (value === true ? [`--${flag}`] : [`--${flag}`, String(value)]));
  const settings = [...options].flatMap(([name, value]) => ["-O", `${name}=${value}`]);
  return [...setup.command, ...defines, ...flags, "--to", format, ...settings]
    .map((word) => quoted(word, setup.shell))
    .join(" ");
}

/**
 * A value as OpenSCAD source, on one line.
 * @param {unknown} value
 * @returns {string}
 */
export function source(value) {
  if (value instanceof Upload) return source(value.name);
  if (Array.isArray(value)) return `[${value.map(source).join(", ")}]`;
  if (typeof value !== "string") return String(value ?? "undef");
  const code = (/** @type {string} */ letter) =>
    `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${value.replace(/["\\]/g, "\\$&").replace(/\p{Cc}/gu, code)}"`;
}

/**
 * @param {string} word
 * @param {Setup["shell"]} shell
 * @returns {string}
 */
function quoted(word, shell) {
  if (/^[\w./-][\w./=:-]*$/.test(word)) return word;
  // PowerShell takes curly quotes for straight ones. In fish a backslash escapes even in single
  // quotes, so it goes outside them, where every shell reads it alike.
  return `'${shell === "powershell" ? word.replace(/['‘’‚‛]/g, "$&$&") : word.replace(/['\\]/g, "'\\$&'")}'`;
}
