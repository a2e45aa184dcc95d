// Downloading the part, or copying the command that makes it.

import * as api from "./api.js";
import { command } from "./command.js";
import { element, find } from "./dom.js";
import { DownloadOptions } from "./download-options.js";
import { showEntries, toast } from "./messages.js";

/** @import { Setup } from "./api.js" */
/** @import { Design } from "./design.js" */

export class Downloads {
  #setup;
  #design;
  #select = find("format", HTMLSelectElement);
  /** The same choice, in the dialog. */
  #dialogSelect = find("options-format", HTMLSelectElement);
  #dialog = find("options-dialog", HTMLDialogElement);
  #options = new DownloadOptions();
  /** @type {boolean | undefined} */
  #flat;

  /**
   * @param {Setup} setup
   * @param {Design} design
   */
  constructor(setup, design) {
    this.#setup = setup;
    this.#design = design;
    this.offerFor(false);
    for (const select of [this.#select, this.#dialogSelect])
      select.onchange = () => this.#choose(select.value);
    find("download").onclick = () => this.#download();
    find("options").onclick = () => {
      showEntries(find("options-errors"), []);
      this.#dialog.showModal();
    };
    find("options-close").onclick = () => this.#dialog.close();
    find("options-form").onsubmit = (event) => {
      event.preventDefault();
      this.#download();
    };
    find("copy").onclick = () => this.#copy();
  }

  /**
   * Lists the formats that can hold a drawing, or those that can hold a solid.
   * @param {boolean} flat
   */
  offerFor(flat) {
    if (flat === this.#flat) return;
    this.#flat = flat;
    const formats = this.#setup.formats.filter((format) =>
      flat ? format.drawings : format.solids,
    );
    for (const select of [this.#select, this.#dialogSelect]) {
      const options = formats.map(({ name, summary }) =>
        element("option", { value: name, title: summary }, name.toUpperCase()),
      );
      select.replaceChildren(...options);
    }
    this.#choose(flat ? "svg" : "3mf");
  }

  /** @param {string} name */
  #choose(name) {
    const format = this.#setup.formats.find((format) => format.name === name);
    if (!format) return;
    this.#select.value = this.#dialogSelect.value = name;
    find("options-summary").textContent = format.summary.replace(/^./, (it) => it.toUpperCase());
    this.#options.offer(format, this.#flat === true);
  }

  async #download() {
    const button = find(this.#dialog.open ? "options-download" : "download");
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    try {
      const design = this.#design;
      const preset = design.edited().length ? undefined : design.preset?.name;
      const file = await api.exportFile({
        values: design.overrides(),
        format: this.#select.value,
        preset,
        ...this.#options.chosen(),
      });
      this.#dialog.close();
      const href = URL.createObjectURL(file.contents);
      element("a", { href, download: file.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      if (file.warnings) toast(`Downloaded with warnings:\n${file.warnings}`);
    } catch (error) {
      if (this.#dialog.open) showEntries(find("options-errors"), api.entriesOf(error));
      else toast(`Nothing was downloaded: ${api.entriesOf(error)[0].text}`);
    } finally {
      button.ariaBusy = null;
    }
  }

  async #copy() {
    const values = this.#design.overrides();
    const text = command(this.#setup, values, this.#select.value, this.#options.chosen());
    try {
      await navigator.clipboard.writeText(text);
      const note = this.#design.uploads().size ? "\nPut your file beside the model first." : "";
      toast(`Copied: ${text}${note}`);
    } catch {
      prompt("The browser keeps the clipboard to itself. Copy the command from here:", text);
    }
  }
}
