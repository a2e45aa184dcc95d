// The chosen values: the user's edits, over a preset, over the model's defaults.
// The layers stay apart, so that a change to a file shows wherever no edit covers it.

import { takes, Upload } from "./uploads.js";

/** @import { Parameter, Preset, Value, Values } from "./api.js" */

/**
 * @param {unknown} a
 * @param {unknown} b
 * @returns {boolean}
 */
export function same(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}

/**
 * Whether `parameter` can take `value`.
 * @param {Parameter} parameter
 * @param {unknown} value
 * @returns {value is Value}
 */
export function fits(parameter, value) {
  const model = parameter.default;
  if (parameter.file_types) return value instanceof Upload && takes(parameter, value.name);
  if (parameter.choices) return parameter.choices.some((choice) => same(choice.value, value));
  if (!Array.isArray(model))
    return typeof value === "number"
      ? Number.isFinite(value) && typeof model === "number"
      : typeof value === typeof model;
  if (parameter.widget !== "vector") return Array.isArray(value) && isData(value);
  return Array.isArray(value) && value.length === model.length && value.every(Number.isFinite);
}

/**
 * @param {unknown} value
 * @returns {boolean}
 */
function isData(value) {
  return Array.isArray(value) ? value.every(isData) : value === null || typeof value !== "object";
}

/** Sends `change` when a value or a parameter has changed, and `inactive` when that set has. */
export class Design extends EventTarget {
  /** @type {Map<string, Parameter>} */
  parameters = new Map();
  /** @type {Preset | undefined} */
  preset;
  /** @type {Set<string>} The parameters that were last found unable to affect the part. */
  inactive = new Set();
  /**
   * Each edit, with the value that it overrode when it was made. One that does not fit the model is
   * kept, unused, since the model may only be half edited.
   * @type {Map<string, {value: Value, covered: Value | undefined}>}
   */
  #edits = new Map();

  /** @param {Parameter[]} parameters */
  setParameters(parameters) {
    this.parameters = new Map(parameters.map((parameter) => [parameter.name, parameter]));
    this.#changed();
  }

  /** @param {string[]} names */
  setInactive(names) {
    this.inactive = new Set(names);
    this.dispatchEvent(new Event("inactive"));
  }

  /**
   * Starts again from a preset, or from the defaults. Chosen files stay, unless `edits` are given.
   * @param {Preset | undefined} preset
   * @param {Values} [edits]
   */
  choose(preset, edits = this.uploads()) {
    this.preset = preset;
    this.#edits.clear();
    edits.forEach((value, name) => this.#edit(name, value));
    this.#changed();
  }

  /**
   * Puts the preset's new state under the edits. If it is gone, its values stay, as edits.
   * @param {Preset | undefined} preset
   */
  rebase(preset) {
    if (!preset) return this.choose(undefined, this.overrides());
    this.preset = preset;
    this.#changed();
  }

  /**
   * @param {string} name
   * @param {Value} value
   */
  set(name, value) {
    this.#edit(name, value);
    this.#changed();
  }

  /**
   * The value without the user's edit.
   * @param {string} name
   * @returns {Value}
   */
  base(name) {
    return this.preset?.values.get(name) ?? this.parameters.get(name)?.default ?? null;
  }

  /**
   * @param {string} name
   * @returns {Value}
   */
  value(name) {
    const [parameter, edit] = [this.parameters.get(name), this.#edits.get(name)?.value];
    return parameter && fits(parameter, edit) ? edit : this.base(name);
  }

  /** @returns {string[]} The names whose values the user has changed. */
  edited() {
    return [...this.#edits.keys()].filter((name) => !same(this.value(name), this.base(name)));
  }

  /** @returns {string[]} The edited names that have been changed in the presets file since. */
  clashes() {
    return this.edited().filter(
      (name) => !same(this.#edits.get(name)?.covered, this.preset?.values.get(name)),
    );
  }

  /** @returns {Values} Every value of the form, and whatever else the preset sets. */
  values() {
    const names = [...this.parameters.keys(), ...(this.preset?.values.keys() ?? [])];
    return new Map(names.map((name) => [name, this.value(name)]));
  }

  /** @returns {Values} The values that are files, which no preset or address can hold. */
  uploads() {
    return new Map([...this.values()].filter(([, value]) => value instanceof Upload));
  }

  /** @returns {Values} The values that differ from the model's own. */
  overrides() {
    return new Map(
      [...this.values()].filter(
        ([name, value]) => !same(value, this.parameters.get(name)?.default),
      ),
    );
  }

  /**
   * @param {string} name
   * @param {Value} value
   */
  #edit(name, value) {
    if (same(value, this.base(name))) this.#edits.delete(name);
    else this.#edits.set(name, { value, covered: this.preset?.values.get(name) });
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}
