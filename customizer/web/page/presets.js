// Choosing a preset, following its file, and the dialog that saves one.

import * as api from "./api.js";
import { element, find } from "./dom.js";
import { showEntries, toast } from "./messages.js";

/** @import { Preset } from "./api.js" */
/** @import { Design } from "./design.js" */

export class Presets {
  /** @type {Preset[]} */
  all = [];
  #design;
  #file;
  #select = find("preset", HTMLSelectElement);
  #dialog = find("save-dialog", HTMLDialogElement);
  #name = find("save-name", HTMLInputElement);

  /**
   * @param {Design} design
   * @param {string} file The name of the presets file.
   */
  constructor(design, file) {
    this.#design = design;
    this.#file = file;
    this.#list();
    design.addEventListener("change", () => this.#showChoice());
    this.#select.onchange = () => this.#choose(this.all[this.#select.selectedIndex - 1]);
    this.#name.oninput = () => this.#explain();
    find("save").onclick = () => this.#open();
    find("save-cancel").onclick = () => this.#dialog.close();
    find("save-form").onsubmit = (event) => {
      event.preventDefault();
      this.#save(this.#name.value.trim());
    };
  }

  /** Reads the file again. While it or the chosen preset is broken, the values stay as they are. */
  async reload() {
    try {
      this.all = await api.presets();
    } catch (error) {
      // An error in the model keeps the presets from being read, and is shown elsewhere.
      const ownFaults = api
        .entriesOf(error)
        .filter((entry) => !/\.scad, line \d+$/i.test(entry.place ?? ""));
      return showEntries(find("preset-errors"), ownFaults);
    }
    this.#list();
    const chosen = this.#named(this.#design.preset?.name);
    showEntries(find("preset-errors"), chosen?.errors ?? []);
    if (this.#design.preset && !chosen?.errors.length) this.#design.rebase(chosen);
    this.#explain();
  }

  /**
   * @param {string | undefined} name
   * @returns {Preset | undefined}
   */
  #named(name) {
    return this.all.find((preset) => preset.name === name);
  }

  #list() {
    const option = (/** @type {Preset} */ { name, errors }) =>
      element("option", {}, errors.length ? `${name} (has errors)` : name);
    this.#select.replaceChildren(
      element("option", {}, "Model’s defaults"),
      ...this.all.map(option),
    );
    this.#showChoice();
  }

  #showChoice() {
    this.#select.selectedIndex =
      1 + this.all.findIndex((preset) => preset.name === this.#design.preset?.name);
  }

  /** @param {Preset | undefined} preset */
  #choose(preset) {
    showEntries(find("preset-errors"), preset?.errors ?? []);
    if (preset?.errors.length) this.#showChoice();
    else this.#design.choose(preset);
  }

  #open() {
    this.#name.value = this.#design.preset?.name ?? "";
    showEntries(find("save-errors"), []);
    this.#explain();
    this.#dialog.showModal();
    this.#name.select();
  }

  /** Says what saving under the typed name would do, and warns of anything that would be lost. */
  #explain() {
    const name = this.#name.value.trim();
    const clashes = this.#design.clashes().join(", ");
    let [verb, effect] = ["Save", `Adds a preset to ${this.#file}.`];
    if (this.#named(name) && name !== this.#design.preset?.name) {
      [verb, effect] = [
        "Replace",
        `“${name}” is already in ${this.#file}. Its values will be replaced.`,
      ];
    } else if (this.#named(name) && clashes) {
      [verb, effect] = [
        "Replace",
        `Changed in ${this.#file} meanwhile: ${clashes}. Your values will replace the file’s.`,
      ];
    } else if (this.#named(name)) {
      effect = `Updates “${name}” in ${this.#file}. Type another name to add a preset.`;
    }
    if (this.#design.uploads().size) effect += " A preset does not hold the files that you chose.";
    find("save-confirm").textContent = verb;
    find("save-effect").textContent = effect;
    find("save-effect").classList.toggle("has-warnings", verb === "Replace");
  }

  /** @param {string} name */
  async #save(name) {
    const values = this.#design.values();
    for (const file of this.#design.uploads().keys()) values.set(file, this.#design.base(file));
    try {
      this.all = await api.presets({
        name,
        values,
        seen: this.#named(name)?.values ?? null,
      });
    } catch (error) {
      await this.reload();
      return showEntries(find("save-errors"), api.entriesOf(error));
    }
    this.#list();
    this.#choose(this.#named(name));
    this.#dialog.close();
    toast(`Saved “${name}” in ${this.#file}`);
  }
}
