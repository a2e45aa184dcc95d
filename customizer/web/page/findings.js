// The check before printing: its button, its list, and the marks that it puts in the view.

import * as api from "./api.js";
import { element, find } from "./dom.js";

/** @import { FindingGroup, Findings as Found, Shape } from "./api.js" */
/** @import { Design } from "./design.js" */
/** @import { Viewer } from "./view/viewer.js" */

export class Findings {
  #toggle = element("button", { id: "check", type: "button" }, "Check");
  #nozzle = numberInput({ value: "0.4", min: "0.1", step: "0.05" });
  #overhang = numberInput({ value: "55", min: "0", max: "90", step: "5" });
  #summary = element("span", { id: "findings-summary", role: "status" });
  #list = element("ul", { id: "findings-list" });
  #panel = element(
    "details",
    // In a small view the list would hide the part.
    { className: "findings floating", hidden: true, open: matchMedia("(width >= 1080px)").matches },
    element("summary", {}, this.#summary),
    this.#list,
    element(
      "div",
      { className: "findings-printer" },
      element("label", {}, "Nozzle", this.#nozzle, "mm"),
      element("label", {}, "Overhang", this.#overhang, "°"),
    ),
  );
  #design;
  #viewer;
  /** @type {Shape | undefined} The newest shape, without marks. */
  #plain;
  #showsMarks = false;
  #running = new AbortController();

  /**
   * @param {Design} design
   * @param {Viewer} viewer
   */
  constructor(design, viewer) {
    this.#design = design;
    this.#viewer = viewer;
    this.#toggle.title = "Mark thin walls, overhangs and other places that will not print";
    this.#toggle.ariaPressed = "false";
    this.#toggle.onclick = () => this.#turn(this.#panel.hidden !== false);
    this.#nozzle.onchange = this.#overhang.onchange = () => this.update(true);
    find("views").append(this.#toggle);
    find("views").after(this.#panel);
  }

  /**
   * Shows a new shape. Marks that are in view stay until `update` has new ones, so nothing flickers.
   * @param {Shape} shape
   */
  show(shape) {
    this.#plain = shape;
    if (shape.flat) this.#turn(false);
    else if (!this.#showsMarks) this.#viewer.show(shape);
    this.#toggle.hidden = shape.flat;
  }

  /** Stops a check whose values are out of date. */
  cancel() {
    this.#running.abort();
  }

  /**
   * Checks the current values, if the check is turned on.
   * @param {boolean} isBuilt Whether they make a part.
   */
  async update(isBuilt) {
    this.cancel();
    if (this.#panel.hidden) return;
    if (!isBuilt) return this.#present("There is no part to check");
    const { signal } = (this.#running = new AbortController());
    this.#summary.textContent = "Checking…";
    const printer = { nozzle: this.#nozzle.valueAsNumber, overhang: this.#overhang.valueAsNumber };
    try {
      const { shape, findings } = await api.check(this.#design.overrides(), printer, signal);
      if (signal.aborted) return;
      const { count } = findings;
      if (count === 0) this.#present("No findings");
      else this.#present(`${count} finding${count === 1 ? "" : "s"}`, findings, shape);
    } catch (error) {
      if (!signal.aborted) this.#present(`Cannot check: ${api.entriesOf(error)[0].text}`);
    }
  }

  /** @param {boolean} isOn */
  #turn(isOn) {
    this.#panel.hidden = !isOn;
    this.#toggle.ariaPressed = String(isOn);
    this.#present("");
    this.update(true);
  }

  /**
   * @param {string} summary
   * @param {Found} [findings]
   * @param {Shape} [marked]
   */
  #present(summary, findings, marked) {
    this.#summary.textContent = summary;
    this.#list.replaceChildren(...(findings?.groups ?? []).map(item));
    this.#showsMarks = marked !== undefined;
    const shape = marked ?? this.#plain;
    if (shape) this.#viewer.show(shape);
  }
}

/**
 * @param {Partial<HTMLInputElement>} properties
 * @returns {HTMLInputElement}
 */
function numberInput(properties) {
  return element("input", { type: "number", ...properties });
}

/**
 * @param {FindingGroup} group
 * @returns {HTMLElement}
 */
function item({ color, text, advice, place, position, count }) {
  const details = [place, `at ${position}`, count > 1 && `${count - 1} more like it`];
  const root = element(
    "li",
    { title: advice },
    element("p", {}, text),
    element("small", {}, details.filter(Boolean).join(" · ")),
  );
  root.style.setProperty("--mark", color);
  return root;
}
