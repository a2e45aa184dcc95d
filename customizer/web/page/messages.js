// Errors over the part, the model's output under it, and toast notifications.

import { element, find } from "./dom.js";

/** @import { Entry } from "./api.js" */

/**
 * @param {HTMLElement} container
 * @param {Entry[]} entries
 */
export function showEntries(container, entries) {
  container.replaceChildren(...entries.map(render));
}

/**
 * Shows the messages of a build.
 * @param {Entry[]} entries
 */
export function showMessages(entries) {
  const ofKind = (/** @type {Entry["kind"]} */ kind) =>
    entries.filter((entry) => entry.kind === kind);
  showEntries(find("errors"), ofKind("error"));

  const warnings = ofKind("warning");
  const output = [...warnings, ...ofKind("echo")];
  showEntries(find("console-entries"), output);
  // Once there, it stays: its coming and going would shake the view.
  find("console").hidden &&= output.length === 0;
  const counts = find("console-counts");
  counts.textContent = warnings.length
    ? `${warnings.length} warning${warnings.length === 1 ? "" : "s"}`
    : "Output";
  counts.classList.toggle("has-warnings", warnings.length > 0);
  // One echoed string is a sentence for the reader, who needs no quotes around it.
  find("console-last").textContent = output[0]?.text.replace(/^"([^"]*)"$/, "$1") ?? "";
}

/**
 * @param {Entry} entry
 * @returns {HTMLElement}
 */
function render({ kind, text, place, excerpt, details = [] }) {
  const root = element(
    "div",
    { className: `entry ${kind}` },
    kind === "echo" ? text : element("strong", {}, text),
  );
  if (place) root.append(element("p", {}, place));
  if (excerpt)
    root.append(element("pre", {}, excerpt[0], element("mark", {}, excerpt[1]), excerpt[2]));
  root.append(...details.map((detail) => element("p", {}, detail)));
  return root;
}

let toastTimer = 0;

/**
 * Shows a notice for about as long as it takes to read.
 * @param {string} text
 */
export function toast(text) {
  find("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(
    () => find("toast").replaceChildren(),
    Math.min(2000 + 50 * text.length, 12000),
  );
}
