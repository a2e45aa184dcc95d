// The controls for colours and fonts. Both edit a string.

import * as api from "./api.js";
import { element } from "./dom.js";

/** @import { Control, Widget } from "./controls.js" */

/** @type {Widget} */
export function colorPicker(parameter, change) {
  const input = element("input", {
    type: "text",
    spellcheck: false,
    oninput: () => change(input.value),
  });
  const swatch = element("input", {
    type: "color",
    ariaLabel: `${parameter.name}: pick`,
    oninput: () => change(swatch.value),
  });
  /** @type {Control["show"]} */
  const show = (value) => {
    input.value = String(value);
    swatch.value = hexOf(String(value));
  };
  return { root: element("div", { className: "row" }, swatch, input), input, show };
}

/**
 * OpenSCAD's colour names are those of CSS, which a canvas can look up.
 * @param {string} color
 * @returns {string} As `#rrggbb`.
 */
function hexOf(color) {
  const context = document.createElement("canvas").getContext("2d");
  if (context) context.fillStyle = color.replace(/^(#\w{6})\w\w$|^(#\w{3})\w$/, "$1$2");
  return /^#\w{6}$/.exec(String(context?.fillStyle))?.[0] ?? "#000000";
}

/**
 * Listing the fonts reads them all, so it waits until a form has a font in it.
 * @type {Promise<Map<string, string[]>> | undefined}
 */
let installed;

/** @type {Widget} */
export function fontPicker(parameter, change) {
  /** @type {Map<string, string[]>} */
  let families = new Map();
  let shown = "";
  const pick = () => {
    const plain = style.value === "Regular" || !families.get(family.value)?.includes(style.value);
    const name = family.value.replace(/[\\:,-]/g, "\\$&");
    change(plain ? name : `${name}:style=${style.value}`);
  };
  const family = element("select", { onchange: pick });
  const style = element("select", { ariaLabel: `${parameter.name}: style`, onchange: pick });
  family.style.flexGrow = "1.6";

  /** @type {Control["show"]} */
  const show = (value) => {
    shown = String(value);
    const name = (/^(?:\\.|[^:])*/.exec(shown)?.[0] ?? "").replace(/\\(.)/g, "$1");
    const styles = families.get(name) ?? [];
    fill(family, [...families.keys()], name);
    fill(
      style,
      styles,
      /:style=([^:]*)/.exec(shown)?.[1] ?? (styles.length === 1 ? styles[0] : "Regular"),
    );
  };
  (installed ??= api.fonts()).then(
    (fonts) => {
      families = fonts;
      show(shown);
    },
    () => (installed = undefined),
  );
  return { root: element("div", { className: "row" }, family, style), input: family, show };
}

/**
 * Offers `names`, and `chosen` too if it is not installed.
 * @param {HTMLSelectElement} select
 * @param {string[]} names
 * @param {string} chosen
 */
function fill(select, names, chosen) {
  const all = names.includes(chosen) ? names : [chosen, ...names];
  select.replaceChildren(...all.map((value) => element("option", { value }, value || "Default")));
  select.value = chosen;
}
