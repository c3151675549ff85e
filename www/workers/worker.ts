// Runs jobs for the pool in www/glue/pool.ts.

import start, { perform } from "treefall-worker";
import { loadCode } from "../glue/code";
import type { Message, Order } from "./protocol";
import { REHEARSAL } from "./rehearsal";

declare const self: DedicatedWorkerGlobalScope;

let memory: WebAssembly.Memory;

self.onmessage = async ({ data: order }: MessageEvent<Order>) => {
  try {
    if ("code" in order) {
      const [code, lock] = await Promise.all([order.code ?? loadCode("worker"), holdLock()]);
      ({ memory } = await start({ module_or_path: code }));
      if (!order.code) REHEARSAL.forEach((job) => perform(job, () => undefined));
      post({ kind: "ready", lock, code });
    } else {
      const reply = perform(order.job, (news) => post({ kind: "news", news }));
      post({ kind: "reply", reply, bytes: memory.buffer.byteLength });
    }
  } catch (error) {
    post({ kind: "fault", cause: String(error) });
  }
};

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
