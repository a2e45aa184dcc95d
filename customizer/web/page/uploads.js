// File parameters: the file that a user chose, its control, and dropping a file on the page.

import { element, icon } from "./dom.js";
import { toast } from "./messages.js";

/** @import { Parameter } from "./api.js" */
/** @import { Control, Widget } from "./controls.js" */
/** @import { Design } from "./design.js" */

const MAX_MEGABYTES = 64;

let count = 0;

/** A file as the value of a parameter. It stays in the page, and goes with each request. */
export class Upload {
  #id = ++count;

  /**
   * @param {string} name
   * @param {Uint8Array} contents
   */
  constructor(name, contents) {
    this.name = name;
    this.contents = contents;
  }

  /** Values are compared as JSON, and a file that is chosen again may have changed. */
  toJSON() {
    return { upload: this.#id };
  }
}

/**
 * @param {Parameter} parameter
 * @param {string} fileName
 * @returns {boolean}
 */
export function takes({ file_types = [] }, fileName) {
  return file_types.some((type) => fileName.toLowerCase().endsWith(`.${type}`));
}

/**
 * The file as a value for `parameter`, or else nothing, after telling the user why.
 * @param {Parameter} parameter
 * @param {File} file
 * @returns {Promise<Upload | void>}
 */
async function read(parameter, file) {
  if (!takes(parameter, file.name))
    return toast(`${parameter.name} cannot take ${file.name}. It takes ${typesOf(parameter)}.`);
  if (file.size > MAX_MEGABYTES << 20)
    return toast(`${file.name} is too large. A file may have ${MAX_MEGABYTES} MB.`);
  return file.arrayBuffer().then(
    (contents) => new Upload(file.name, new Uint8Array(contents)),
    () => toast(`${file.name} cannot be read.`),
  );
}

/**
 * @param {Parameter} parameter
 * @returns {string} Such as “SVG or DXF”.
 */
function typesOf({ file_types = [] }) {
  const types = file_types.map((type) => type.toUpperCase());
  return new Intl.ListFormat("en-GB", { type: "disjunction" }).format(types);
}

/** @type {Widget} */
export function filePicker(parameter, change) {
  const accept = parameter.file_types?.map((type) => `.${type}`).join();
  const input = element("input", { type: "file", accept, title: "" });
  input.onchange = async () => {
    const upload = input.files?.length && (await read(parameter, input.files[0]));
    // Otherwise the same file could not be chosen again after it has been edited.
    input.value = "";
    if (upload) change(upload);
  };
  const chosen = element("strong");
  const hint = element("small", {}, `Choose or drop a file: ${typesOf(parameter)}`);
  const root = element("div", { className: "file" }, icon("upload"), chosen, hint, input);
  root.dataset.parameter = parameter.name;
  /** @type {Control["show"]} */
  const show = (value) => {
    chosen.textContent = value instanceof Upload ? value.name : String(value);
  };
  return { root, input, show };
}

/**
 * A dropped file goes to the field under it, or else to the first parameter that can take it.
 * @param {Design} design
 */
export function acceptDrops(design) {
  const fileParameters = () => [...design.parameters.values()].filter((it) => it.file_types);
  /** @type {(event: DragEvent, isOver: boolean) => boolean} */
  const claim = (event, isOver) => {
    const isOurs = event.dataTransfer?.types.includes("Files") && fileParameters().length > 0;
    if (isOurs) event.preventDefault();
    document.body.classList.toggle("dropping", isOurs && isOver);
    return isOurs === true;
  };
  addEventListener("dragover", (event) => claim(event, true));
  addEventListener("dragleave", (event) => claim(event, event.relatedTarget !== null));
  addEventListener("drop", async (event) => {
    const file = event.dataTransfer?.files[0];
    if (!claim(event, false) || !file) return;
    const field = event.target instanceof Element ? event.target.closest(".file") : null;
    const suitable = fileParameters().filter((it) => takes(it, file.name));
    const parameter =
      design.parameters.get(field?.getAttribute("data-parameter") ?? "") ??
      suitable.find((it) => !design.inactive.has(it.name)) ??
      suitable[0] ??
      fileParameters()[0];
    const upload = await read(parameter, file);
    if (upload) design.set(parameter.name, upload);
  });
}
