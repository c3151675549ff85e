// Turns what Trunk has staged into the site.
//
// Every script, style and WebAssembly file goes into one folder that is named after its content. A page
// loads all its parts, its workers included, from that folder, so no cache can mix two builds.

import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { bundleServiceWorker, digest } from "./offline.js";
import { pack } from "./pack.js";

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
  pack(placed, process.env.TRUNK_PROFILE === "release");
}
