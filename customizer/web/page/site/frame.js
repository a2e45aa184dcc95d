// What a published page has around the form and the view.

import { element, find, icon } from "../dom.js";
import { toast } from "../messages.js";
import { readOwnPresets } from "./own-presets.js";

/** @import { Site } from "./site.js" */

/**
 * @param {Site} site
 * @param {string} model The name of the model's file.
 * @param {() => string} link The address of the present values.
 */
export function showFrame(site, model, link) {
  find("title").textContent = site.title;
  if (site.index !== null) {
    const ariaLabel = `Back to ${site.index}`;
    const name = element("span", { className: "wide" }, site.index);
    find("title").before(
      element("a", { href: "index.html", className: "back", ariaLabel }, icon("back"), name),
    );
  }
  find("status").after(shareButton(site.title, link));
  if (site.description)
    find("panel-head").prepend(element("p", { className: "about" }, site.description));
  find("save").after(presetsButton(model));

  const credit = "Made with scadkit. The part is built in your browser, and nothing is uploaded. ";
  const licences = element("a", { href: site.licences }, "Licences");
  find("panel-body").append(element("footer", {}, credit, licences));
}

/**
 * @param {string} title
 * @param {() => string} link
 * @returns {HTMLElement}
 */
function shareButton(title, link) {
  async function share() {
    const url = link();
    if (navigator.share && matchMedia("(pointer: coarse)").matches)
      return navigator.share({ title, url }).catch(() => {});
    try {
      await navigator.clipboard.writeText(url);
      toast("Copied a link to these values");
    } catch {
      prompt("A link to these values:", url);
    }
  }
  return element(
    "button",
    { id: "share", type: "button", ariaLabel: "Share these values", onclick: share },
    icon("link"),
    element("span", { className: "wide" }, "Share"),
  );
}

/**
 * @param {string} model
 * @returns {HTMLElement} Downloads the visitor's presets. It is hidden until there are any.
 */
function presetsButton(model) {
  const title = "Download your presets as TOML";
  const button = element(
    "button",
    { id: "export-presets", type: "button", title, ariaLabel: title },
    icon("download"),
  );
  button.onclick = () => {
    const href = `data:application/toml,${encodeURIComponent(readOwnPresets().toml)}`;
    element("a", { href, download: model.replace(/(\.[^.]*)?$/, ".presets.toml") }).click();
  };
  const update = () => (button.hidden = readOwnPresets().presets.length === 0);
  addEventListener("storage", update);
  update();
  return button;
}
