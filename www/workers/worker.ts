// Runs jobs for the pool in www/glue/pool.ts.

import start, { perform } from "treefall-worker";
import { loadCode } from "../glue/code";
import type { Message, Order } from "./protocol";

declare const self: DedicatedWorkerGlobalScope;

let memory: WebAssembly.Memory;

self.onmessage = async ({ data: order }: MessageEvent<Order>) => {
  try {
    if ("code" in order) {
      const [code, lock] = await Promise.all([order.code ?? loadCode("worker"), holdLock()]);
      ({ memory } = await start({ module_or_path: code }));
      if (!order.code) rehearse();
      post({ kind: "ready", lock, code });
    } else {
      const reply = perform(order.job, (news) => post({ kind: "news", news }));
      post({ kind: "reply", reply, bytes: memory.buffer.byteLength });
    }
  } catch (error) {
    post({ kind: "fault", cause: String(error) });
  }
};

/** A browser compiles each function when it is first called. This gets the common ones done while the page starts. */
function rehearse(): void {
  const events = [..."ABCDE"].map((name, place) => `${name} lambda=${place + 1};`).join("");
  for (const gate of ["2of3 A B", "csp"]) {
    const text = `toplevel T; T 2of3 L R S; L or A C; R and B C; S ${gate} D E; ${events}`;
    perform({ Analyze: { text, request: { measures: ["mttf"] } } }, () => undefined);
  }
}

function post(message: Message): void {
  self.postMessage(message);
}

/** No event tells a page that its worker was killed, but the release of a lock does. */
function holdLock(): Promise<string | undefined> {
  return new Promise<string>((held, refused) => {
    const name = `treefall-worker-${crypto.randomUUID()}`;
    navigator.locks.request(name, () => new Promise(() => held(name))).catch(refused);
  }).catch(() => undefined);
}
