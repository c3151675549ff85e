// Bundles the service worker with the list of the files that make up one version of the site.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { buildSync } from "esbuild";

export function bundleServiceWorker(site) {
  const outfile = join(site, "offline.js");
  rmSync(outfile, { force: true });
  buildSync({
    bundle: true,
    minify: true,
    entryPoints: ["www/workers/offline.ts"],
    define: { FILES: JSON.stringify(hashes(site)), VERSION: JSON.stringify(digest(site)) },
    outfile,
  });
}

/** The subresource integrity value of each file below `root`, by its address. */
function hashes(root) {
  const files = readdirSync(root, { recursive: true }).filter((file) => statSync(join(root, file)).isFile());
  const hash = (file) => createHash("sha256").update(readFileSync(join(root, file))).digest("base64");
  return Object.fromEntries(files.sort().map((file) => [file.replaceAll(sep, "/"), `sha256-${hash(file)}`]));
}

/** A short name for the content of a folder. */
export function digest(root) {
  return createHash("sha256").update(JSON.stringify(hashes(root))).digest("hex").slice(0, 12);
}
