// How a request reaches the engine. Nothing else in the page may call `fetch`.

/**
 * @param {string} route
 * @param {string | Uint8Array<ArrayBuffer>} [body] Makes it a POST.
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export function send(route, body, signal) {
  const headers =
    typeof body === "object" ? { "content-type": "application/octet-stream" } : undefined;
  return fetch(route, { method: body === undefined ? "GET" : "POST", headers, body, signal });
}
