// The site on a plain static host: its size, offline use, and updates.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { gzipSync } from "node:zlib";
import { bundleServiceWorker } from "../../www/build/offline.js";
import { assertClose, DIST, link, test } from "./harness.js";
import { pair } from "./models.js";

const scratch = mkdtempSync(join(tmpdir(), "treefall-"));
after(() => rmSync(scratch, { recursive: true }));

const loadedBuild = (app) => app.page.locator("script[src]").getAttribute("src");

async function install(open) {
  const app = await open("", { serviceWorkers: "allow" });
  await app.page.waitForFunction(() => navigator.serviceWorker.controller);
  return app;
}

/** A copy of the site as the next release would have it: its folder has another name. */
function nextVersion() {
  const site = mkdtempSync(join(scratch, "site-"));
  cpSync(DIST, site, { recursive: true });
  const build = readdirSync(site).find((name) => name.startsWith("build-"));
  renameSync(join(site, build), join(site, "build-next"));
  writeFileSync(join(site, "index.html"), readFileSync(join(site, "index.html"), "utf8").replaceAll(build, "build-next"));
  bundleServiceWorker(site);
  return site;
}

test("the first visit transfers under 1.5 MB compressed, with what it keeps for offline use", async ({ open, host }) => {
  await (await install(open)).done();
  const bytes = host.sent.reduce((sum, { body }) => sum + gzipSync(body).length, 0);
  assert.ok(bytes < 1.5e6, `${bytes} bytes; only a release build is this small`);
  assert.deepEqual(host.missing, []);
});

test("the page has a strict policy, no inline script, and needs no media type for WebAssembly", async ({ open }) => {
  const html = readFileSync(join(DIST, "index.html"), "utf8");
  assert.match(html, /default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self';/);
  assert.doesNotMatch(html, /<script(?![^>]*\bsrc=)|<style/);
  assertClose(await (await open(link(pair(1), "measure=mttf"))).value("mttf"), 1.5);
});

test("after one visit it works offline, and can be installed", async ({ open, host }) => {
  const app = await install(open);
  const devtools = await app.page.context().newCDPSession(app.page);
  const { errors, manifest } = await devtools.send("Page.getAppManifest");
  assert.deepEqual([errors, manifest.startUrl], [[], host.url]);
  host.close();
  await devtools.send("Network.clearBrowserCache");
  await app.go(link(pair(2), "measure=mttf"));
  assertClose(await app.value("mttf"), 0.75);
});

test("an update comes whole or not at all, waits for other tabs, and keeps the text", async ({ open, host }) => {
  const app = await install(open);
  await app.type(pair(2));
  const old = await loadedBuild(app);

  host.root = nextVersion();
  writeFileSync(join(host.root, "build-next", "worker.wasm.xz"), "half an upload");
  const outcome = await app.page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    return installing ? new Promise((end) => (installing.onstatechange = () => end(installing.state))) : "redundant";
  });
  assert.equal(outcome, "redundant");

  const other = await app.tab();
  assert.equal(await loadedBuild(other), old);
  host.root = nextVersion();
  await app.page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await app.button("Update now").click();
  await app.page.getByText("other tabs").waitFor();
  await other.page.close();
  await Promise.all([app.page.waitForEvent("load"), app.button("Update now").click()]);
  assert.equal(await loadedBuild(app), "build-next/main.js");
  assertClose(await app.value("mttf"), 0.75);
});
