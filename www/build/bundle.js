// Turns what Trunk has staged into the site.
//
// Every script, style and WebAssembly file goes into one folder that is named after its content. A page
// loads all its parts, its workers included, from that folder, so no cache can mix two builds.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { bundleServiceWorker, digest } from "./offline.js";

const site = resolve(process.env.TRUNK_STAGING_DIR);
const folder = join(site, "build");

mkdirSync(folder);
bundleScripts();
for (const name of ["app", "worker"]) placeWasm(name);
const build = `build-${digest(folder)}`;
renameSync(folder, join(site, build));
const html = readFileSync(join(site, "index.html"), "utf8");
writeFileSync(join(site, "index.html"), html.replaceAll("{build}", build).replace(/\s*(<link data-trunk.*|<!--.*-->)/g, ""));
bundleServiceWorker(site);

function bundleScripts() {
  buildSync({
    bundle: true,
    minify: true,
    target: ["es2022", "chrome123", "firefox125", "safari17.5"],
    format: "esm",
    entryPoints: [
      { in: "www/main.ts", out: "main" },
      { in: "www/styles/main.css", out: "main" },
      { in: "www/workers/worker.ts", out: "worker" },
    ],
    alias: {
      "treefall-app": join(site, "app.js"),
      "treefall-worker": join(site, "worker.js"),
      "treefall-glue": resolve("www/glue/index.ts"),
    },
    outdir: folder,
    // wasm-bindgen lists the glue once for each function that it imports.
    logOverride: { "duplicate-object-key": "silent" },
  });
  for (const bundled of ["app.js", "worker.js", "snippets"]) rmSync(join(site, bundled), { recursive: true, force: true });
}

function placeWasm(name) {
  const placed = join(folder, `${name}.wasm`);
  renameSync(join(site, `${name}_bg.wasm`), placed);
  const isRelease = process.env.TRUNK_PROFILE === "release";
  if (isRelease) optimise(placed, name);
  // See www/glue/code.ts. Code has no alignment, hence pb=0.
  execFileSync("xz", [`--lzma2=preset=${isRelease ? "6e" : "0"},pb=0,lc=4`, "--check=crc32", placed], { stdio: "inherit" });
}

function optimise(file, name) {
  const features = ["simd", "bulk-memory", "nontrapping-float-to-int", "reference-types", "multivalue", "sign-ext"];
  // Functions with like names have like code, which packs better side by side.
  const packing = ["--reorder-functions-by-name", "--strip-debug"];
  // Higher levels merge the worker's functions. That makes it no faster, and delays the browser's optimising compiler.
  const flags = [name === "worker" ? "-O1" : "-Oz", ...packing, ...features.map((feature) => `--enable-${feature}`)];
  execFileSync(process.execPath, ["node_modules/binaryen/bin/wasm-opt", ...flags, file, "-o", file], { stdio: "inherit" });
}
