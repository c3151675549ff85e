// Loads WebAssembly. It is packed with xz, which is a third smaller than a host's gzip, and needs nothing of the host.

import { XzReadableStream } from "xz-decompress";

export async function loadCode(name: "app" | "worker"): Promise<WebAssembly.Module> {
  const response = await fetch(new URL(`${name}.wasm.xz`, import.meta.url));
  if (!response.ok || !response.body) throw new Error(`${name}.wasm.xz did not load: status ${response.status}`);
  return WebAssembly.compile(await new Response(new XzReadableStream(response.body)).arrayBuffer());
}
