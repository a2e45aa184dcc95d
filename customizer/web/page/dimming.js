// Asking which parameters cannot affect the part. That runs the model, so it gives way to builds.

import * as api from "./api.js";

/** @import { Design } from "./design.js" */

/** The longest pause before asking, in milliseconds. */
const MAX_DELAY = 400;

export class Dimming {
  #design;
  #stop = new AbortController();
  /** As long as the last answer took, so that a slow model is only asked once a slider rests. */
  #delay = 0;

  /** @param {Design} design */
  constructor(design) {
    this.#design = design;
  }

  /** Drops the question under way, because the values or the model have changed. */
  cancel() {
    this.#stop.abort();
  }

  /**
   * Follows a build of the present values. After an error any parameter may be the cause.
   * @param {boolean} succeeded
   */
  async update(succeeded) {
    this.cancel();
    if (!succeeded) return this.#design.setInactive([]);
    const { signal } = (this.#stop = new AbortController());
    await new Promise((resume) => setTimeout(resume, this.#delay));
    if (signal.aborted) return;
    const start = performance.now();
    const names = await api.inactive(this.#design.overrides(), signal).catch(() => []);
    if (signal.aborted) return;
    this.#delay = Math.min(performance.now() - start, MAX_DELAY);
    this.#design.setInactive(names);
  }
}
