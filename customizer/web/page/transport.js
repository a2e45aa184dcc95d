// How a request reaches the engine: through the server, or through a published page's worker.

import { site } from "./site/site.js";

const published = site && new (await import("./site/transport.js")).SiteTransport(site);

/**
 * @param {string} route
 * @param {string | Uint8Array<ArrayBuffer>} [body] Makes it a POST.
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export function send(route, body, signal) {
  if (published) return published.send(route, body, signal);
  const headers =
    typeof body === "object" ? { "content-type": "application/octet-stream" } : undefined;
  return fetch(route, { method: body === undefined ? "GET" : "POST", headers, body, signal });
}
