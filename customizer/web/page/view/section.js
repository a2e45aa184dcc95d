// The section plane and its controls. It cuts only the view, never a download.

import { find } from "../dom.js";

/** @import { Box, Camera } from "./camera.js" */

/**
 * What lies beyond `offset` along `axis`, in the direction `side`, is cut away.
 * @typedef {{axis: number, side: number, offset: number}} Plane
 */

export class Section {
  #toggle = find("section-toggle");
  #slider = find("section-slider", HTMLInputElement);
  #position = find("section-position", HTMLInputElement);
  #axes = [...find("section-axes").querySelectorAll("button")];
  #camera;
  #redraw;
  /** @type {Box | undefined} */
  #box;
  #isOn = false;
  #axis = 1;
  #side = 1;
  /** From 0 to 1 across the part, so that the plane keeps its place when the size changes. */
  #fraction = 0.5;

  /**
   * @param {Camera} camera
   * @param {() => void} redraw
   */
  constructor(camera, redraw) {
    this.#camera = camera;
    this.#redraw = redraw;
    /** @type {(change: () => unknown) => () => void} */
    const updating = (change) => () => (change(), this.#update());
    this.#toggle.onclick = updating(() => {
      this.#isOn = !this.#isOn;
      this.#face(this.#axis);
    });
    this.#axes.forEach((button, axis) => (button.onclick = updating(() => this.#face(axis))));
    find("section-flip").onclick = updating(() => (this.#side *= -1));
    this.#slider.oninput = updating(() => (this.#fraction = this.#slider.valueAsNumber));
    this.#position.onchange = updating(() => {
      const [start, length] = this.#extent();
      const fraction = (this.#position.valueAsNumber - start) / length;
      if (Number.isFinite(fraction)) this.#fraction = Math.min(Math.max(fraction, 0), 1);
    });
  }

  /** @param {Box | undefined} box That of the solid. A drawing has no section. */
  fit(box) {
    this.#box = box;
    this.#update();
  }

  /** @returns {Plane | undefined} */
  plane() {
    if (!this.#isOn || !this.#box) return undefined;
    const [start, length] = this.#extent();
    // A face in the plane would flicker, so the cut goes just below it.
    const offset = start + length * (this.#fraction - this.#side * 2e-4);
    return { axis: this.#axis, side: this.#side, offset };
  }

  /**
   * Cuts across `axis`, taking away the half that is nearer the eye.
   * @param {number} axis
   */
  #face(axis) {
    this.#axis = axis;
    this.#side = this.#camera.axes()[2][axis] < 0 ? -1 : 1;
  }

  /** @returns {[start: number, length: number]} */
  #extent() {
    const [min = 0, max = 0] = [this.#box?.min[this.#axis], this.#box?.max[this.#axis]];
    return [min, max - min];
  }

  #update() {
    const [start, length] = this.#extent();
    this.#toggle.hidden = !this.#box;
    this.#toggle.ariaPressed = String(this.#isOn);
    find("section").hidden = !this.plane();
    this.#axes.forEach((button, axis) => (button.ariaPressed = String(axis === this.#axis)));
    this.#slider.value = String(this.#fraction);
    this.#slider.style.setProperty("--filled", `${100 * this.#fraction}%`);
    this.#position.value = String(Number((start + length * this.#fraction).toFixed(2)));
    this.#slider.ariaValueText = `${this.#position.value} mm`;
    this.#redraw();
  }
}
