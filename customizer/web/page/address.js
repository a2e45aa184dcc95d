// The values in the address, as in `#preset-name=large&width=80&label=Bits&size=[1,2]`.

import { fits } from "./design.js";

/** @import { Parameter, Preset, Values } from "./api.js" */
/** @import { Design } from "./design.js" */

/** No OpenSCAD name has a hyphen. */
const PRESET = "preset-name";

/**
 * @param {Design} design
 * @returns {string}
 */
export function toFragment(design) {
  const fields = new URLSearchParams(design.preset && { [PRESET]: design.preset.name });
  for (const name of [...design.overrides().keys(), ...design.edited()]) {
    const value = design.value(name);
    if (design.parameters.has(name) && !design.parameters.get(name)?.file_types)
      fields.set(name, typeof value === "string" ? value : JSON.stringify(value));
  }
  return fields.toString();
}

/**
 * @param {string} fragment
 * @param {Map<string, Parameter>} parameters
 * @param {Preset[]} presets
 * @returns {{preset: Preset | undefined, values: Values, ignored: string[]}}
 */
export function fromFragment(fragment, parameters, presets) {
  /** @type {ReturnType<typeof fromFragment>} */
  const read = { preset: undefined, values: new Map(), ignored: [] };
  for (const [name, text] of new URLSearchParams(fragment)) {
    if (name === PRESET) {
      read.preset = presets.find((preset) => preset.name === text && preset.errors.length === 0);
      if (!read.preset) read.ignored.push(`the preset “${text}”`);
      continue;
    }
    const parameter = parameters.get(name);
    const value = parameter && [text, parseJson(text)].find((reading) => fits(parameter, reading));
    if (value === undefined) read.ignored.push(`${name}=${text}`);
    else read.values.set(name, value);
  }
  return read;
}

/**
 * @param {string} text
 * @returns {unknown} Undefined if it is not JSON.
 */
export function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
