// Runs a case in Chromium as a user's link would, and reads the page's attributes.

import { readFileSync } from "node:fs";
import { type Browser, chromium, type Page } from "playwright-core";
import { findChromium } from "../tests/browser/chromium.js";
import { serve } from "../tests/browser/server.js";
import { type Case, type Run, toNumber } from "./case";

export class Site {
  private constructor(
    readonly browser: Browser,
    readonly url: string,
    private readonly stop: () => void,
  ) {}

  static async open(folder: string): Promise<Site> {
    const host = (await serve(folder)) as unknown as { url: string; close: () => void };
    return new Site(await chromium.launch({ executablePath: findChromium() }), host.url, host.close);
  }

  async close(): Promise<void> {
    await this.browser.close();
    this.stop();
  }

  /** Hands `use` a page in a clean profile. */
  async visit<T>(use: (page: Page) => Promise<T>): Promise<T> {
    const context = await this.browser.newContext({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
    try {
      return await use(await context.newPage());
    } finally {
      await context.close();
    }
  }

  /** The first analysis of a fresh page, so its time includes the browser's compiling of the code that it runs. */
  run(testCase: Case, seconds: number): Promise<Run> {
    const pairs = testCase.flags.map((word, place) => (place % 2 ? `=${encodeURIComponent(word)}` : `&${word.slice(2)}`));
    const text = [...readFileSync(testCase.path)].map((byte) => `%${byte.toString(16).padStart(2, "0")}`).join("");
    return this.visit(async (page) => {
      await page.goto(`${this.url}#text=${text}${pairs.join("")}&curve=0`);
      const main = page.locator("main[data-state=done], main[data-state=invalid]");
      if (!(await main.waitFor({ timeout: 1000 * seconds }).then(() => true, () => false))) return { failure: "timeout" };
      const { memory, state } = await main.evaluate((element) => ({ ...element.dataset }));
      if (state === "invalid") return { failure: "invalid" };
      const card = await page.locator("[data-measure]").first().evaluate((element) => ({ ...element.dataset }));
      const value = toNumber(card.value);
      if (value === undefined) return { failure: "no value" };
      return { value, lower: toNumber(card.lower), upper: toNumber(card.upper), seconds: Number(card.seconds), megabytes: Number(memory) / 2 ** 20 };
    });
  }
}
