// A service worker that keeps the empty page, so that it can be reloaded without a connection.
const PAGE = new URL("./", location).href;
const PATIENCE_MS = 3000;

async function fetchAndKeep() {
  const answer = await fetch(PAGE, { cache: "no-cache" });
  if (!answer.ok) throw new Error(`status ${answer.status}`);
  await (await caches.open("hvrp-driver")).put(PAGE, answer.clone());
  return answer;
}

async function freshOrKept() {
  const kept = await caches.match(PAGE);
  if (!kept) return fetchAndKeep();
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([fetchAndKeep().catch(() => kept), late]);
}

addEventListener("install", (event) => event.waitUntil(fetchAndKeep().then(() => skipWaiting())));
addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate") event.respondWith(freshOrKept());
});
