// The view of the part. It draws only when something has changed, and never moves its own camera.

import { find } from "../dom.js";
import { Camera, VIEWS } from "./camera.js";
import { steer } from "./gestures.js";
import { Renderer } from "./renderer.js";
import { Section } from "./section.js";

/** @import { Shape } from "../api.js" */

export class Viewer {
  #canvas = find("canvas", HTMLCanvasElement);
  #camera = new Camera();
  #section = new Section(this.#camera, () => this.#redraw());
  /** @type {Renderer | undefined} */
  #renderer;
  /** @type {Shape | undefined} */
  #shape;
  #frame = 0;
  #viewButtons = [...find("views").querySelectorAll("button")].filter((it) => it.dataset.view);

  constructor() {
    const canvas = this.#canvas;
    this.#start();
    // Preventing the default asks the browser to give the context back.
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => this.#start());
    new ResizeObserver(() => this.#draw()).observe(canvas);
    steer(canvas, {
      camera: this.#camera,
      isFlat: () => this.#shape?.flat === true,
      fit: () => this.#look(),
      redraw: () => this.#redraw(),
    });
    find("fit").onclick = () => this.#look();
    for (const button of this.#viewButtons)
      button.onclick = () => this.#look(VIEWS[button.dataset.view ?? ""]);
  }

  /**
   * The camera is placed only for the first shape, and when the part changes between 2D and 3D.
   * @param {Shape} shape
   */
  show(shape) {
    const isNew = shape.flat !== this.#shape?.flat;
    this.#shape = shape;
    this.#section.fit(shape.flat ? undefined : shape);
    if (!isNew) return this.#redraw();
    const [tilt, , heading] = shape.rotation ?? [];
    this.#look(shape.flat ? VIEWS.top : [tilt ?? VIEWS.diagonal[0], heading ?? VIEWS.diagonal[1]]);
    for (const button of this.#viewButtons) button.hidden = shape.flat;
  }

  /** Makes the next shape count as the first. */
  forget() {
    this.#shape = undefined;
  }

  #start() {
    const gl = this.#canvas.getContext("webgl2", { stencil: true });
    this.#renderer = gl ? new Renderer(gl) : undefined;
    find("no-view").hidden = gl !== null;
    this.#redraw();
  }

  /**
   * Fits the shape to the view, from `angles` if they are given.
   * @param {number[]} [angles]
   */
  #look(angles) {
    if (angles) [this.#camera.tilt, this.#camera.heading] = angles;
    if (this.#shape)
      this.#camera.fit(this.#shape, this.#canvas.clientWidth / this.#canvas.clientHeight || 1);
    this.#redraw();
  }

  #redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #draw() {
    const canvas = this.#canvas;
    if (!this.#shape || !this.#renderer) return;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.round(side * Math.min(devicePixelRatio, 2)),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const spacing = 10 ** Math.floor(Math.log10(this.#camera.distance / 12));
    find("grid").textContent = `Grid ${Number(spacing.toPrecision(1))} mm`;
    this.#renderer.draw(this.#shape, this.#camera, spacing, this.#section.plane());
  }
}
