// The control for each kind of parameter.

import { parseJson } from "./address.js";
import { fits, same } from "./design.js";
import { element, icon } from "./dom.js";
import { colorPicker, fontPicker } from "./pickers.js";
import { filePicker } from "./uploads.js";

/** @import { Parameter, Value } from "./api.js" */

/**
 * @typedef {object} Control
 * @property {HTMLElement} root
 * @property {HTMLElement} input The element that the parameter's name labels.
 * @property {(value: Value) => void} show
 */

/** @typedef {(parameter: Parameter, change: (value: Value) => void) => Control} Widget */

/** @type {Record<string, Widget>} */
const WIDGETS = {
  checkbox,
  number: stepper,
  slider,
  vector,
  text,
  menu,
  color: colorPicker,
  font: fontPicker,
};

/** @type {Widget} */
export function control(parameter, change) {
  const widget = parameter.file_types ? filePicker : WIDGETS[parameter.widget];
  return (widget ?? list)(parameter, change);
}

/** @type {Widget} */
function checkbox(_, change) {
  const input = element("input", { type: "checkbox", onchange: () => change(input.checked) });
  return { root: input, input, show: (value) => (input.checked = value === true) };
}

/** @type {Widget} */
function stepper(parameter, change) {
  const { input, show, nudge } = numberBox(parameter, change);
  /** @type {(name: string, direction: number) => HTMLElement} */
  const button = (name, direction) => {
    // The keyboard has the arrow keys, so Tab skips these.
    const ariaLabel = `${parameter.name}: ${name}`;
    return element(
      "button",
      { type: "button", tabIndex: -1, ariaLabel, onclick: () => nudge(direction) },
      icon(name),
    );
  };
  const root = element(
    "div",
    { className: "joined stepper" },
    button("less", -1),
    input,
    button("more", 1),
  );
  return { root, input, show };
}

/** @type {Widget} */
function slider(parameter, change) {
  const { min = 0, max = 100 } = parameter;
  const box = numberBox(parameter, change);
  box.input.ariaLabel = parameter.name;
  const range = {
    type: "range",
    min: String(min),
    max: String(max),
    step: String(stepOf(parameter)),
  };
  const input = element("input", { ...range, oninput: () => change(input.valueAsNumber) });
  /** @type {Control["show"]} */
  const show = (value) => {
    box.show(value);
    input.value = String(value);
    input.style.setProperty(
      "--filled",
      `${(100 * (input.valueAsNumber - min)) / (max - min || 1)}%`,
    );
  };
  return { root: element("div", { className: "row" }, input, box.input), input, show };
}

/** @type {Widget} */
function vector(parameter, change) {
  let numbers = /** @type {number[]} */ (parameter.default);
  const boxes = numbers.map((_, index) => {
    const box = numberBox(parameter, (number) => change(numbers.with(index, number)));
    box.input.ariaLabel = `${parameter.name}[${index}]`;
    return box;
  });
  /** @type {Control["show"]} */
  const show = (value) => {
    numbers = /** @type {number[]} */ (value);
    boxes.forEach((box, index) => box.show(numbers[index]));
  };
  const root = element("div", { className: "row vector" }, ...boxes.map((box) => box.input));
  return { root, input: boxes[0]?.input ?? root, show };
}

/** @type {Widget} */
function text(parameter, change) {
  const input = element("input", {
    type: "text",
    spellcheck: false,
    oninput: () => change(input.value),
  });
  if (parameter.max_length !== undefined) input.maxLength = parameter.max_length;
  return { root: input, input, show: (value) => (input.value = String(value)) };
}

/** @type {Widget} */
function menu({ choices = [] }, change) {
  const options = choices.map((choice) => element("option", {}, choice.label));
  const input = element(
    "select",
    { onchange: () => change(choices[input.selectedIndex].value) },
    ...options,
  );
  /** @type {Control["show"]} */
  const show = (value) => {
    input.selectedIndex = choices.findIndex((choice) => same(choice.value, value));
  };
  return { root: input, input, show };
}

/**
 * A list that is not a plain vector is typed out.
 * @type {Widget}
 */
function list(parameter, change) {
  const input = element("input", { type: "text", spellcheck: false });
  const read = () => parseJson(input.value);
  return {
    root: input,
    input,
    show: typed(input, read, (value) => fits(parameter, value), change),
  };
}

/**
 * A typed number may leave the range, as one in `-D` may; the arrow keys keep within it.
 * @param {Parameter} parameter
 * @param {(value: number) => void} change
 * @returns {{input: HTMLInputElement, show: Control["show"], nudge: (steps: number) => void}}
 */
function numberBox(parameter, change) {
  const { min = -Infinity, max = Infinity } = parameter;
  const input = element("input", { type: "number", step: "any" });
  const nudge = (/** @type {number} */ steps) => {
    const next = (input.valueAsNumber || 0) + steps * stepOf(parameter);
    change(Math.min(Math.max(Number(next.toPrecision(12)), min), max));
  };
  input.onkeydown = (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    nudge(direction * (event.shiftKey ? 10 : 1));
  };
  return {
    input,
    nudge,
    show: typed(
      input,
      () => input.valueAsNumber,
      Number.isFinite,
      (value) => change(Number(value)),
    ),
  };
}

/**
 * Passes on what is typed while it is valid, and puts the last value back if it is left invalid.
 * @param {HTMLInputElement} input
 * @param {() => unknown} read
 * @param {(value: unknown) => boolean} isValid
 * @param {(value: Value) => void} change
 * @returns {Control["show"]}
 */
function typed(input, read, isValid, change) {
  /** @type {Value} */
  let shown = null;
  /** @type {Control["show"]} */
  const show = (value) => {
    shown = value;
    input.ariaInvalid = null;
    // Rewriting "1.0" as "1" would get in the way of typing "1.05".
    if (!isValid(read()) || !same(read(), value)) input.value = JSON.stringify(value);
  };
  input.oninput = () => {
    input.ariaInvalid = isValid(read()) ? null : "true";
    if (!input.ariaInvalid) change(/** @type {Value} */ (read()));
  };
  input.onblur = () => show(shown);
  return show;
}

/**
 * The step that the model gives, or else the last decimal place of its numbers.
 * @param {Parameter} parameter
 * @returns {number}
 */
function stepOf({ step, min = 0, max = 0, default: initial }) {
  const places = [initial, min, max]
    .flat()
    .map((number) => String(number).split(".")[1]?.length ?? 0);
  return step || Number(`1e-${Math.min(Math.max(...places), 6)}`);
}
