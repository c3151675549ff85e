// What wasm-bindgen generates for the two binaries. The bundler resolves these names.

declare module "treefall-app" {
  export default function start(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
}

declare module "treefall-worker" {
  export default function start(options: { module_or_path: WebAssembly.Module }): Promise<{ memory: WebAssembly.Memory }>;
  export function perform(job: unknown, tell: (news: unknown) => void): unknown;
}
