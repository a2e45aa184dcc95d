// What `scadkit publish` has written into the page.

/**
 * @typedef {object} Site
 * @property {string} title
 * @property {string} description
 * @property {string | null} index The title of the site's index, if it has one.
 * @property {string} licences The URL of the licences of the libraries, the fonts and the engine.
 * @property {string} shape The URL of the default shape, which `shape.js` expands.
 * @property {string[]} engine The URLs of the engine's two parts.
 * @property {string[]} preload The URLs of the files that the default build reads.
 * @property {unknown} manifest What the engine needs to know of the model.
 * @property {Record<string, object>} answers The answer to each route that never changes.
 */

const data = document.getElementById("site")?.textContent;

/** Undefined in the page of `scadkit customize`. @type {Site | undefined} */
export const site = data ? JSON.parse(data) : undefined;
