// The form: the parameters in their groups, the marks on changed ones, and the search.

import { source } from "./command.js";
import { control } from "./controls.js";
import { same } from "./design.js";
import { element, find, icon } from "./dom.js";
import { acceptDrops } from "./uploads.js";

/** @import { Parameter, Value } from "./api.js" */
/** @import { Design } from "./design.js" */

/**
 * @typedef {object} Field
 * @property {Parameter} parameter
 * @property {HTMLElement} root
 * @property {HTMLElement} input
 * @property {HTMLElement} reset
 * @property {(value: Value) => void} show
 * @property {Value} [shown]
 */

/** @typedef {{root: HTMLDetailsElement, count: HTMLElement, fields: Field[]}} Group */

/** Models seldom describe these, and their names mean nothing to most visitors. */
const RESOLUTION = new Map([
  ["$fn", "Segments in a circle"],
  ["$fa", "Degrees per segment of a circle: smaller is smoother"],
  ["$fs", "Shortest segment of a circle: smaller is smoother"],
]);

export class Form {
  #design;
  /** @type {Parameter[] | undefined} */
  #parameters;
  /** @type {Map<string, Group>} */
  #groups = new Map();
  /** @type {Set<string>} The groups that the user has folded. A search opens them only for a while. */
  #folded = new Set();
  #search = find("search", HTMLInputElement);

  /** @param {Design} design */
  constructor(design) {
    this.#design = design;
    design.addEventListener("change", () => this.#update());
    design.addEventListener("inactive", () => this.#dim());
    acceptDrops(design);
    this.#search.oninput = () => this.#filter();
    find("reset-all").onclick = () => design.choose(design.preset, new Map());
    document.addEventListener("keydown", (event) => {
      if (
        event.key !== "/" ||
        document.activeElement?.matches("input[type=text], input[type=search]")
      )
        return;
      event.preventDefault();
      this.#search.select();
    });
  }

  #update() {
    const design = this.#design;
    const parameters = [...design.parameters.values()];
    // Saving the model mostly leaves its parameters alone, and then the focus should stay too.
    if (!same(parameters, this.#parameters)) this.#lay(parameters);

    const edited = new Set(design.edited());
    for (const { fields, count } of this.#groups.values()) {
      for (const field of fields) {
        const { name } = field.parameter;
        if (!same(field.shown, design.value(name))) field.show((field.shown = design.value(name)));
        field.root.classList.toggle("changed", edited.has(name));
        if (edited.has(name)) field.reset.title = `Reset to ${source(design.base(name))}`;
      }
      const changed = fields.filter((field) => edited.has(field.parameter.name)).length;
      count.textContent = changed ? `${changed} changed` : "";
    }
    find("reset-all").hidden = edited.size === 0;
    find("reset-all").replaceChildren(icon("reset"), `Reset ${edited.size}`);

    const extras = [...design.values()].filter(([name]) => !design.parameters.has(name));
    find("extras").hidden = extras.length === 0;
    find("extras").textContent =
      `The preset also sets ${extras.map(([name, value]) => `${name} = ${source(value)}`).join(", ")}.`;
  }

  /** Fades the fields that have no effect. They can still be edited. */
  #dim() {
    for (const { root, fields } of this.#groups.values()) {
      const states = fields.map(({ parameter, root }) =>
        root.classList.toggle("inactive", this.#design.inactive.has(parameter.name)),
      );
      root.classList.toggle("inactive", states.every(Boolean));
      fields.forEach(({ parameter: { name }, input, root }, index) => {
        root.title = states[index] ? find("no-effect").innerText : "";
        input.setAttribute("aria-describedby", `about-${name}${states[index] ? " no-effect" : ""}`);
      });
    }
  }

  /** @param {Parameter[]} parameters */
  #lay(parameters) {
    this.#parameters = parameters;
    this.#groups.clear();
    for (const parameter of parameters) {
      const group = this.#groups.get(parameter.group) ?? this.#addGroup(parameter.group);
      const field = this.#field(parameter);
      group.fields.push(field);
      group.root.append(field.root);
    }
    find("groups").replaceChildren(...[...this.#groups.values()].map((group) => group.root));
    this.#dim();
    this.#filter();
  }

  /**
   * @param {string} name
   * @returns {Group}
   */
  #addGroup(name) {
    const count = element("span", { className: "count" });
    const onclick = () => (root.open ? this.#folded.add(name) : this.#folded.delete(name));
    const root = element(
      "details",
      { className: "group" },
      element("summary", { onclick }, name, count),
    );
    const group = { root, count, fields: [] };
    this.#groups.set(name, group);
    return group;
  }

  /**
   * @param {Parameter} parameter
   * @returns {Field}
   */
  #field(parameter) {
    const { name } = parameter;
    const description = parameter.description || (RESOLUTION.get(name) ?? "");
    const design = this.#design;
    const { root: controls, input, show } = control(parameter, (value) => design.set(name, value));
    input.id = `value-${name}`;

    const reset = element(
      "button",
      { type: "button", className: "quiet", ariaLabel: `Reset ${name}` },
      icon("reset"),
    );
    reset.onclick = (event) => {
      design.set(name, design.base(name));
      // The button vanishes, and must not take a keyboard's focus with it.
      if (event.detail === 0) input.focus();
    };
    const caption = element(
      "div",
      { className: "caption" },
      element("div", { className: "name" }, element("label", { htmlFor: input.id }, name), reset),
      element("p", { className: "description", id: `about-${name}` }, description),
    );
    const root = element("div", { className: "field" }, caption, controls);
    root.dataset.widget = parameter.widget;
    return { parameter, root, input, reset, show };
  }

  /** Shows the fields that have every word of the search in their name, description or group. */
  #filter() {
    const words = this.#search.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const [name, { root, fields }] of this.#groups) {
      for (const { parameter, root } of fields) {
        const text = `${parameter.name} ${parameter.description} ${name}`.toLowerCase();
        root.hidden = !words.every((word) => text.includes(word));
      }
      root.hidden = fields.every((field) => field.root.hidden);
      root.open = words.length > 0 || !this.#folded.has(name);
    }
    find("nothing").hidden = [...this.#groups.values()].some((group) => !group.root.hidden);
    find("nothing").textContent = this.#groups.size
      ? "No parameter matches."
      : "No parameters. A line such as “width = 40; // [10:100]” at the top of the model makes one.";
  }
}
