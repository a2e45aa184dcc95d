// The options of a download: which of them suit a format, their dialog, and what has been chosen.

import { control } from "./controls.js";
import { same } from "./design.js";
import { element, find } from "./dom.js";

/** @import { Format, FormatOption, Parameter, Value } from "./api.js" */

/** @typedef {Pick<Parameter, "name" | "default" | "description" | "widget"> & Partial<Parameter>} Described */

/**
 * @typedef {object} Details
 * @property {string} key Under which its value is kept. Each format has its own options.
 * @property {boolean} [isMinor] Whether it is folded away.
 * @property {string} [placeholder]
 */

/** @typedef {Described & Details} Option */

/**
 * The request's fields for what has been chosen. But for `options`, they are flags of `convert`.
 * @typedef {{options: Map<string, Value>} & Partial<Shaping>} Chosen
 * @typedef {{parts: Value, arrange: string, gap: Value, curves: true, kerf: Value}} Shaping
 */

/** @type {(labels: Record<string, string>) => Parameter["choices"]} */
const choices = (labels) => Object.entries(labels).map(([value, label]) => ({ value, label }));

/** @type {Option} */
const PARTS = {
  key: "parts",
  name: "Parts",
  description: "Keep them apart, to give each its own filament or settings",
  widget: "menu",
  default: "",
  choices: choices({
    "": "All in one",
    color: "By colour",
    module: "By module",
    separate: "Each separate piece",
    "top-level": "By top-level statement",
  }),
};

/** @type {Option} */
const GAP = {
  key: "gap",
  name: "Gap",
  description: "Between the parts, in mm",
  widget: "number",
  default: 3,
  min: 0,
};

/** @type {Option} */
const CURVES = {
  key: "curves",
  name: "True curves",
  description: "Circles and arcs instead of short lines",
  widget: "checkbox",
  default: false,
};

/** @type {Option} */
const KERF = {
  key: "kerf",
  name: "Kerf",
  description: "The width of the cut to make up for, in mm",
  widget: "number",
  default: 0,
  min: 0,
  step: 0.05,
};

/** @type {Record<string, string | undefined>} */
const SLICERS = { any: "Any", prusa: "PrusaSlicer", bambu: "Bambu Studio or Orca" };

/**
 * @param {boolean} flat
 * @returns {[arrange: Option, bed: Option]}
 */
function bedOptions(flat) {
  return [
    {
      key: "arrange",
      name: flat ? "Arrange on sheets" : "Arrange on plates",
      description: "Pack the parts on as few as possible",
      widget: "checkbox",
      default: false,
    },
    {
      key: flat ? "sheet" : "bed",
      name: flat ? "Sheet size" : "Bed size",
      description: "Width and depth in mm",
      widget: "vector",
      default: flat ? [600, 400] : [256, 256],
      min: 1,
    },
  ];
}

/**
 * Anything but a flag or a choice is typed as after `-O`, and is left out while it is empty.
 * @param {Format} format
 * @param {FormatOption} option
 * @returns {Option}
 */
function formatOption(format, { name, type, choices: words, default: initial, help }) {
  const common = {
    key: `${format.name}.${name}`,
    name: name.replace(/^./, (initial) => initial.toUpperCase()).replace(/[-_]/g, " "),
    description: help.replaceAll("`", ""),
    isMinor: true,
  };
  if (type === "flag") return { ...common, widget: "checkbox", default: initial ?? false };
  if (!words) {
    const placeholder = [initial ?? ""].flat().join(",");
    return { ...common, widget: "text", default: "", placeholder };
  }
  const menu = { ...common, widget: "menu", default: initial ?? "" };
  const all = initial === null ? ["", ...words] : words;
  if (name !== "slicer")
    return { ...menu, choices: all.map((value) => ({ value, label: value || "automatic" })) };
  return {
    ...menu,
    description: "The one that will open the file",
    isMinor: false,
    choices: all.map((value) => ({ value, label: SLICERS[value] ?? value })),
  };
}

export class DownloadOptions {
  /** @type {Map<string, Value>} */
  #values = new Map();
  /** @type {{option: Option, root: HTMLElement, show: (value: Value) => void}[]} */
  #fields = [];
  /** @type {Format | undefined} */
  #format;
  #flat = false;

  constructor() {
    find("options-reset").onclick = () => {
      this.#values.clear();
      this.#update();
    };
  }

  /**
   * Lays out the options that suit the format and the part.
   * @param {Format} format
   * @param {boolean} flat
   */
  offer(format, flat) {
    [this.#format, this.#flat] = [format, flat];
    const options = [
      ...(format.picture ? [] : [PARTS, ...bedOptions(flat), GAP]),
      ...(flat && format.curves ? [CURVES] : []),
      ...(flat && !format.picture ? [KERF] : []),
      ...format.options.map((option) => formatOption(format, option)),
    ];
    // A picture has nothing else.
    const folds = (/** @type {Option} */ option) => option.isMinor && !format.picture;
    this.#fields = options.map((option) => this.#field(option));
    const [minor, major] = [true, false].map((isFolded) =>
      this.#fields.filter(({ option }) => !!folds(option) === isFolded).map(({ root }) => root),
    );
    find("options-major").replaceChildren(...major);
    find("options-minor").replaceChildren(...minor);
    find("options-more").hidden = minor.length === 0;
    find("options-more-title").textContent = `More options for ${format.name.toUpperCase()}`;
    this.#update();
  }

  /** @returns {Chosen} */
  chosen() {
    const changed = new Map(this.#changed().map((option) => [option.key, this.#value(option)]));
    const options = new Map();
    for (const { name } of this.#format?.options ?? []) {
      const value = changed.get(`${this.#format?.name}.${name}`);
      if (value !== undefined) options.set(name, value);
    }
    const size = [this.#value(bedOptions(this.#flat)[1])].flat().join("x");
    return {
      parts: changed.get(PARTS.key),
      arrange: changed.has("arrange") ? size : undefined,
      gap: changed.get(GAP.key),
      curves: changed.has(CURVES.key) || undefined,
      kerf: changed.get(KERF.key),
      options,
    };
  }

  /**
   * @param {Option} option
   * @returns {Value}
   */
  #value(option) {
    return this.#values.get(option.key) ?? option.default;
  }

  /** @returns {Option[]} Those on offer that do not have their defaults. */
  #changed() {
    const offered = this.#fields.filter(({ root }) => !root.hidden).map(({ option }) => option);
    return offered.filter((option) => !same(this.#value(option), option.default));
  }

  /**
   * @param {Option} option
   * @returns {{option: Option, root: HTMLElement, show: (value: Value) => void}}
   */
  #field(option) {
    const made = control({ group: "", ...option }, (value) => {
      this.#values.set(option.key, value);
      // A model that is all in one leaves nothing to arrange.
      if (option.key === "arrange" && value && !this.#value(PARTS))
        this.#values.set(PARTS.key, "separate");
      this.#update();
    });
    made.input.id = `option-${option.key}`;
    made.input.setAttribute("aria-describedby", `about-option-${option.key}`);
    if (option.placeholder) made.input.setAttribute("placeholder", option.placeholder);
    const caption = element(
      "div",
      {},
      element("label", { className: "name", htmlFor: made.input.id }, option.name),
      element(
        "p",
        { className: "description", id: `about-option-${option.key}` },
        option.description,
      ),
    );
    const root = element("div", { className: "option" }, caption, made.root);
    root.dataset.widget = option.widget;
    return { option, root, show: made.show };
  }

  #update() {
    const [arrange, bed] = bedOptions(this.#flat);
    for (const { option, root, show } of this.#fields) {
      root.hidden = [bed.key, GAP.key].includes(option.key) && !this.#value(arrange);
      show(this.#value(option));
    }
    const isChanged = this.#changed().length > 0;
    find("options").classList.toggle("changed", isChanged);
    find("options-reset").hidden = !isChanged;
  }
}
