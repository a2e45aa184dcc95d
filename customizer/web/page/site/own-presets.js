// The presets that a visitor has saved, which stay in their browser.

/** @typedef {{name: string}} Listed A preset as the engine lists it. */
/** @typedef {{toml: string, presets: Listed[]}} OwnPresets */

/** Other sites may share the origin, as on GitHub Pages. */
const KEY = `scadkit-presets:${location.pathname.replace(/(index)?\.html$/, "")}`;

/** @returns {OwnPresets} The list is kept beside the TOML, so that showing it needs no engine. */
export function readOwnPresets() {
  try {
    const { toml, presets } = JSON.parse(localStorage.getItem(KEY) ?? "");
    if (typeof toml === "string" && Array.isArray(presets)) return { toml, presets };
  } catch {
    // There are none, or the browser allows no storage.
  }
  return { toml: "", presets: [] };
}

/**
 * Throws if the browser's storage is full or turned off.
 * @param {OwnPresets} own
 */
export function writeOwnPresets(own) {
  localStorage.setItem(KEY, JSON.stringify(own));
  dispatchEvent(new StorageEvent("storage", { key: KEY }));
}
