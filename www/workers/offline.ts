// The service worker: it keeps one whole version of the site, and serves nothing of another.

export {};

declare const self: ServiceWorkerGlobalScope;
/** The integrity value of every file of the site, by its address. The bundler fills in both. */
declare const FILES: Record<string, string>;
declare const VERSION: string;

// Several copies of the site may share one origin.
const family = `treefall ${self.registration.scope} `;
const cacheName = family + VERSION;

self.oninstall = (event) => event.waitUntil(install());
self.onactivate = (event) => event.waitUntil(activate());
self.onmessage = (event) => event.waitUntil(takeOver(event.ports[0]));
self.onfetch = (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const file = (origin + pathname).replace(self.registration.scope, "") || "index.html";
  if (event.request.method === "GET" && Object.hasOwn(FILES, file)) event.respondWith(serve(file, event.request));
};

/** Fails unless every file arrives as it was built, so that a half-done upload is never kept. */
async function install(): Promise<void> {
  const files = await Promise.all(
    Object.entries(FILES).map(async ([file, integrity]) => {
      const address = file === "index.html" ? "./" : file;
      const get = (cache: RequestCache) => fetch(address, { integrity, cache });
      // The page has just loaded most of them.
      return { file, response: await get("force-cache").catch(() => get("reload")) };
    }),
  );
  const cache = await caches.open(cacheName);
  await Promise.all(files.map(({ file, response }) => cache.put(file, response)));
}

async function activate(): Promise<void> {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(family) && name !== cacheName);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** Replaces the old version at a tab's wish, unless other tabs still need its files. */
async function takeOver(asker: MessagePort | undefined): Promise<void> {
  const windows = await self.clients.matchAll({ type: "window", includeUncontrolled: true });
  const alone = windows.filter(({ url }) => url.startsWith(self.registration.scope)).length <= 1;
  asker?.postMessage(alone);
  if (alone) await self.skipWaiting();
}

async function serve(file: string, request: Request): Promise<Response> {
  return (await caches.match(file, { cacheName, ignoreVary: true })) ?? fetch(request);
}
