// Runs each test against the built site in Chromium, in a clean profile and under a sub-path.
// An uncaught error, a breach of the content security policy or a request to another host fails the test.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test as nodeTest } from "node:test";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { findChromium } from "./chromium.js";
import { serve } from "./server.js";

export const DIST = process.env.TREEFALL_DIST ?? "dist";
/** Only a hang takes this long, even on a loaded machine. */
const PATIENCE_MILLISECONDS = Number(process.env.TREEFALL_PATIENCE ?? 120_000);

/** By their cap on a worker's memory. */
const browsers = new Map();
after(() => Promise.all([...browsers.values()].map(async (browser) => (await browser).close())));

/** A typed link's fragment. */
export function link(text, options = "") {
  return `#text=${encodeURIComponent(text)}${options && `&${options}`}`;
}

export function assertClose(actual, expected, tolerance = 1e-6) {
  assert.ok(Math.abs(actual - expected) <= tolerance * Math.abs(expected), `${actual} is not ${expected}`);
}

export async function assertAccessible(app, scene) {
  await app.page.evaluate(axe.source);
  const { violations } = await app.page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(grave.map(({ id, nodes }) => `${scene}: ${id} at ${nodes.map(({ target }) => target).join(", ")}`), []);
}

export const fitsWidth = (app) => app.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);

/**
 * `body` gets the `host`, and `open(fragment, options)`, which opens the page in a new profile. The options are
 * those of Playwright's contexts; `before`, a function that runs in the page before its scripts; and
 * `memoryMegabytes`, a cap on WebAssembly's memory such as a phone has.
 */
export function test(name, body) {
  nodeTest(name, async () => {
    assert.ok(existsSync(join(DIST, "index.html")), `there is no ${DIST}/index.html: build the page first`);
    const host = await serve(DIST);
    const [contexts, faults] = [[], []];
    const open = async (fragment = "", { before, memoryMegabytes, ...options } = {}) => {
      const defaults = { viewport: { width: 1440, height: 900 }, serviceWorkers: "block" };
      const context = await (await launch(memoryMegabytes)).newContext({ ...defaults, ...options });
      contexts.push(context);
      context.setDefaultTimeout(PATIENCE_MILLISECONDS);
      watch(context, host, faults);
      if (before) await context.addInitScript(before);
      return new App(await context.newPage(), host).go(fragment);
    };
    try {
      await body({ open, host });
      assert.deepEqual(faults, []);
    } catch (error) {
      if (faults.length > 0) console.error(faults.join("\n"));
      throw error;
    } finally {
      await Promise.all(contexts.map((context) => context.close()));
      host.close();
    }
  });
}

function launch(memoryMegabytes) {
  const args = memoryMegabytes ? [`--js-flags=--wasm-max-mem-pages=${16 * memoryMegabytes}`] : [];
  if (!browsers.has(memoryMegabytes)) browsers.set(memoryMegabytes, chromium.launch({ executablePath: findChromium(), args }));
  return browsers.get(memoryMegabytes);
}

function watch(context, host, faults) {
  context.on("weberror", (error) => faults.push(error.error().stack));
  context.on("console", (message) => /Content Security Policy|panicked/.test(message.text()) && faults.push(message.text()));
  context.on("request", (request) => {
    if (request.url().startsWith("http") && !request.url().startsWith(host.url)) faults.push(`asked for ${request.url()}`);
  });
}

/** One tab, driven as a user would. */
class App {
  constructor(page, host) {
    this.page = page;
    this.host = host;
    this.editor = page.getByRole("textbox", { name: "Model text" });
  }

  /** Loads the page afresh. */
  async go(fragment = "") {
    if (this.page.url() !== "about:blank") await this.page.goto("about:blank");
    await this.page.goto(this.host.url + fragment);
    await this.page.locator(".cm-content").waitFor({ state: "attached" });
    return this;
  }

  /** Another tab of the same profile. */
  async tab(fragment = "") {
    return new App(await this.page.context().newPage(), this.host).go(fragment);
  }

  /** Waits for the analysis to end, and checks how it ended. */
  async settled(expected) {
    const main = this.page.locator("main:not([data-state=running])");
    const state = await main.getAttribute("data-state");
    if (state !== expected) assert.fail(`the page is ${state}, not ${expected}: ${await this.complaints()}`);
  }

  done() {
    return this.settled("done");
  }

  /** The words of every notice, error and warning. */
  async complaints() {
    return (await this.page.locator(".notices, .messages, .problems").allTextContents()).join("\n");
  }

  /** Replaces the editor's text. */
  async type(text) {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  /** The editor's text, if it fits on the screen. */
  async text() {
    const lines = this.page.locator(".cm-line:not(:has(.cm-placeholder))");
    return (await lines.allTextContents()).join("\n");
  }

  card(measure) {
    return this.page.locator(`[data-measure="${measure}"]`).first();
  }

  /** Waits for the analysis, and reads a figure. */
  async value(measure) {
    await this.done();
    const value = await this.card(measure).getAttribute("data-value");
    return Number((value ?? assert.fail(await this.complaints())).replace("inf", "Infinity"));
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  openFile(name, content) {
    return this.page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  }

  /** The file that `action` downloads. */
  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    const bytes = await readFile(await download.path());
    return { name: download.suggestedFilename(), bytes, text: bytes.toString() };
  }
}
