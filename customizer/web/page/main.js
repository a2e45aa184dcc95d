// Wires the page together, and keeps it in sync with the files and the address.

import { fromFragment, toFragment } from "./address.js";
import * as api from "./api.js";
import { Builder } from "./builder.js";
import { Design } from "./design.js";
import { Dimming } from "./dimming.js";
import { find } from "./dom.js";
import { Downloads } from "./downloads.js";
import { Findings } from "./findings.js";
import { Form } from "./form.js";
import { showMeasures } from "./measures.js";
import { showMessages, toast } from "./messages.js";
import { Presets } from "./presets.js";
import { site } from "./site/site.js";
import { Viewer } from "./view/viewer.js";

/** Milliseconds between polls of the files. */
const POLL = 250;
/** Browsers refuse to rewrite the address as often as a slider moves. */
const ADDRESS_DELAY = 150;

const setup = await api.setup();
if (site) {
  const { showFrame } = await import("./site/frame.js");
  showFrame(site, setup.model, () => (writeAddress(), location.href));
} else {
  find("title").textContent = setup.model;
  document.title = `${setup.model} · scadkit`;
}

const design = new Design();
const presets = new Presets(design, setup.presets_file);
const downloads = new Downloads(setup, design);
const dimming = new Dimming(design);
const viewer = new Viewer();
const findings = new Findings(design, viewer);
new Form(design);

const builder = new Builder({
  started() {
    dimming.cancel();
    findings.cancel();
    showStatus("building", "Building…");
  },
  finished({ messages, shape }, milliseconds, newest) {
    if (shape) {
      if (document.body.classList.contains("is-placeholder")) viewer.forget();
      document.body.classList.remove("is-placeholder");
      findings.show(shape);
      showMeasures(shape);
      downloads.offerFor(shape.flat);
    }
    if (!newest) return;
    showMessages(messages);
    findings.update(shape !== null);
    dimming.update(shape !== null);
    const time =
      milliseconds < 1000
        ? `${Math.ceil(milliseconds)} ms`
        : `${(milliseconds / 1000).toFixed(1)} s`;
    if (shape) showStatus("built", `Built in ${time}`);
    else showStatus("failed", "The model has an error");
  },
});

/** The revisions of the files that the page shows. @type {{model?: number, presets?: string}} */
let shown = {};
/** The values of the newest build, as JSON; empty while the model is being read. */
let requested = "";
/** The address is left alone until there are parameters to read it with. */
let addressIsRead = false;
let addressTimer = 0;

design.addEventListener("change", () => {
  if (requested) build();
  clearTimeout(addressTimer);
  if (addressIsRead) addressTimer = setTimeout(writeAddress, ADDRESS_DELAY);
});
addEventListener("hashchange", readAddress);
follow();

/**
 * @param {"building" | "built" | "failed" | "offline"} state
 * @param {string} text
 */
function showStatus(state, text) {
  find("status").dataset.state = state;
  find("status").textContent = text;
}

function build() {
  const values = design.overrides();
  const wanted = JSON.stringify([...values]);
  if (wanted !== requested) builder.request(values);
  requested = wanted;
}

function readAddress() {
  const { preset, values, ignored } = fromFragment(
    location.hash.slice(1),
    design.parameters,
    presets.all,
  );
  addressIsRead = true;
  design.choose(preset, new Map([...design.uploads(), ...values]));
  if (ignored.length) toast(`Left out, because the model cannot take it: ${ignored.join(", ")}`);
}

function writeAddress() {
  const fragment = toFragment(design);
  history.replaceState(null, "", fragment ? `#${fragment}` : location.pathname);
}

async function reloadModel() {
  requested = "";
  // With bad syntax the form stays as it was, and the build reports the error.
  const parameters = await api.parameters().catch(() => undefined);
  if (parameters) design.setParameters(parameters);
  await presets.reload();
  if (parameters && !addressIsRead) readAddress();
  if (site && design.overrides().size) await showPlaceholder();
  build();
}

/** Shows the default shape, which a published page has long before its engine. */
async function showPlaceholder() {
  const build = await api.build(new Map(), new AbortController().signal).catch(() => undefined);
  if (!build?.shape) return;
  document.body.classList.add("is-placeholder");
  viewer.show(build.shape);
}

/**
 * Follows the files for as long as the page is open. A waiting request takes one of the browser's
 * few connections, so a hidden tab polls instead.
 */
async function follow() {
  const start = performance.now();
  const now = await api.revisions(document.hidden ? undefined : shown.model).catch(() => undefined);
  if (!now) {
    showStatus("offline", "Not connected");
    const details = ["If it has stopped, run `scadkit customize` again and open the new address."];
    if (shown.presets) showMessages([{ kind: "error", text: "scadkit does not answer", details }]);
  } else if (now.model !== shown.model) {
    await reloadModel();
  } else if (now.presets !== shown.presets) {
    await presets.reload();
  }
  const hasChanged = now?.model !== shown.model;
  shown = now ?? {};
  if (!now) setTimeout(follow, 8 * POLL);
  else setTimeout(follow, hasChanged ? 0 : start + POLL - performance.now());
}
