// Registers the service worker, and moves to a new version when the user agrees.

/** Installing competes with the first analysis for the network and the processor, so it waits. */
const DELAY_MILLISECONDS = 1_000;

let registration: ServiceWorkerRegistration | undefined;

/** Calls `announce` when a new version is complete and waits to take over. */
export function workOffline(announce: () => void): void {
  const check = () => registration?.waiting && registration.active && announce();
  const follow = () => registration?.installing?.addEventListener("statechange", check);
  const register = async () => {
    registration = await navigator.serviceWorker.register("offline.js");
    registration.addEventListener("updatefound", follow);
    follow();
    check();
  };
  // Without a service worker (plain HTTP, some private windows) all but offline use still works.
  setTimeout(() => register().catch(() => undefined), DELAY_MILLISECONDS);
}

/** Reloads into the new version, or calls `refused` if other tabs still use the old one. */
export function applyUpdate(refused: () => void): void {
  const waiting = registration?.waiting;
  if (!waiting) return location.reload();
  waiting.addEventListener("statechange", () => waiting.state === "activated" && location.reload());
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: accepted }: MessageEvent<boolean>) => accepted || refused();
  waiting.postMessage(null, [port2]);
}
