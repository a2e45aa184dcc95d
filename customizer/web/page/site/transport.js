// The transport of a published page. It answers what it can from the site's files, so that the form
// and the default shape need no engine, and passes the rest to the worker.

import { Engine, download } from "./engine.js";
import { readOwnPresets, writeOwnPresets } from "./own-presets.js";
import { expand } from "./shape.js";

/** @import { Listed } from "./own-presets.js" */
/** @import { Site } from "./site.js" */

export class SiteTransport {
  #site;
  #engine;
  #shape;

  /** @param {Site} site */
  constructor(site) {
    this.#site = site;
    this.#engine = new Engine(site);
    this.#shape = download(site.shape)
      .then(async (response) => expand(await response.arrayBuffer()))
      .catch(() => undefined);
    // The shape gets the connection first. If loading fails, the first request tries again.
    const { dataset } = document.documentElement;
    dataset.engine = "loading";
    this.#shape
      .then(() => this.#engine.load())
      .then(
        () => (dataset.engine = "loaded"),
        () => delete dataset.engine,
      );
  }

  /**
   * @param {string} route
   * @param {string | Uint8Array} [body]
   * @param {AbortSignal} [signal]
   * @returns {Promise<Response>}
   */
  async send(route, body, signal) {
    const recorded = (body === undefined || route === "revisions") && this.#recorded(route);
    if (recorded) return json(recorded);
    if (route === "presets" && typeof body === "string") return this.#save(JSON.parse(body));
    const shape = route === "build" && asksForDefaults(body) && (await this.#shape);
    if (shape) return new Response(shape);

    await this.#shape;
    const answer = await this.#engine.ask({ route, body, presets: "" }, signal);
    return "crash" in answer ? refusal(answer.crash) : new Response(answer.body, answer.head);
  }

  /**
   * @param {string} route
   * @returns {object | undefined}
   */
  #recorded(route) {
    const answer = this.#site.answers[route];
    if (route === "setup") return { ...answer, presets_file: "this browser" };
    if (route === "revisions") return { model: 0, presets: readOwnPresets().toml };
    return route === "presets" ? this.#allPresets() : answer;
  }

  /** @returns {{presets: Listed[]}} The visitor's own hide the designer's of the same name. */
  #allPresets() {
    const { presets } = /** @type {{presets: Listed[]}} */ (this.#site.answers.presets);
    const all = [...presets, ...readOwnPresets().presets];
    return { presets: [...new Map(all.map((preset) => [preset.name, preset])).values()] };
  }

  /**
   * @param {{name: string, seen: unknown}} save
   * @returns {Promise<Response>}
   */
  async #save(save) {
    const own = readOwnPresets();
    const seen = own.presets.some(({ name }) => name === save.name) ? save.seen : null;
    const body = JSON.stringify({ ...save, seen });
    const answer = await this.#engine.ask({ route: "presets", body, presets: own.toml });
    if ("crash" in answer) return refusal(answer.crash);
    const response = new Response(answer.body, answer.head);
    if (answer.presets === undefined) return response;
    try {
      writeOwnPresets({ toml: answer.presets, presets: (await response.json()).presets });
    } catch {
      const details = ["The address holds the values too, so you can bookmark the page instead."];
      return refusal({ text: "this browser does not let the page keep presets", details });
    }
    return json(this.#allPresets());
  }
}

/**
 * @param {string | Uint8Array | undefined} body Of a request for a build.
 * @returns {boolean}
 */
function asksForDefaults(body) {
  const isEmpty = (/** @type {unknown} */ field) => /^(\{\}|\[\])$/.test(JSON.stringify(field));
  return typeof body === "string" && Object.values(JSON.parse(body)).every(isEmpty);
}

/**
 * @param {object} answer
 * @param {number} [status]
 * @returns {Response}
 */
function json(answer, status) {
  return new Response(JSON.stringify(answer), { status });
}

/**
 * @param {{text: string, details: string[]}} error
 * @returns {Response}
 */
function refusal(error) {
  return json({ errors: [{ kind: "error", ...error }] }, 500);
}
