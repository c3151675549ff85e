// Shrinks a WebAssembly file, and packs it for www/glue/code.ts.

import { execFileSync } from "node:child_process";

const FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "reference-types", "multivalue", "sign-ext"];

/** Replaces the file by one whose name ends in `.xz`. */
export function pack(file, isRelease) {
  if (isRelease) optimise(file);
  // Code has no alignment, hence pb=0.
  execFileSync("xz", [`--lzma2=preset=${isRelease ? "6e" : "0"},pb=0,lc=4`, "--check=crc32", "--force", file], { stdio: "inherit" });
}

function optimise(file) {
  // Higher levels merge the worker's functions. That makes it no faster, and delays the browser's optimising compiler.
  const level = file.endsWith("worker.wasm") ? "-O1" : "-Oz";
  // Functions with like names have like code, which packs better side by side.
  const flags = [level, "--reorder-functions-by-name", "--strip-debug", ...FEATURES.map((feature) => `--enable-${feature}`)];
  execFileSync(process.execPath, ["node_modules/binaryen/bin/wasm-opt", ...flags, file, "-o", file], { stdio: "inherit" });
}
