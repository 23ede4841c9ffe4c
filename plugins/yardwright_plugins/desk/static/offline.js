// A service worker. It keeps a crew's or a rack's page, so that it can be reloaded where there is no coverage.

const worker = /** @type {any} */ (self), KEPT = /^\/(crew|rack|static\/.*)$/, PATIENCE_MS = 4000;

/** The service's answer comes first, so a new release or a withdrawn key shows at once. @param {Request} request */
async function answerTo(request) {
  const cache = await caches.open("yardwright"), kept = await cache.match(request);
  const fresh = fetch(request).then((response) => {
    if (response.ok) cache.put(request, response.clone());
    return kept && response.status >= 500 ? kept : response;
  });
  if (!kept) return fresh;
  return Promise.race([fresh.catch(() => kept), new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept))]);
}

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (/** @type {any} */ event) => {
  if (event.request.method === "GET" && KEPT.test(new URL(event.request.url).pathname)) event.respondWith(answerTo(event.request));
});
