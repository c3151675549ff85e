// How the page feels: the first visit, and the time from a keystroke to a fresh result.

import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import type { Site } from "./browser";
import { randomTree } from "./generate";

export async function measurePage(site: Site): Promise<void> {
  console.log(await site.visit((page) => firstVisit(page, site.url)));
  console.log(await site.visit((page) => keystrokes(page, site.url)));
}

async function firstVisit(page: Page, url: string): Promise<string> {
  const fetched = new Set<string>();
  page.context().on("request", (request) => fetched.add(request.url()));
  await page.goto(url, { waitUntil: "commit" });
  const shown = await page.waitForFunction(() => document.querySelector("[data-measure][data-guarantee=exact]") && performance.now());
  const milliseconds = Number(await shown.jsonValue());
  await page.locator("main[data-state=done]").waitFor();
  const bodies = [...fetched].filter((file) => file.startsWith(url)).map(async (file) => (await fetch(file)).arrayBuffer());
  const bytes = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0);
  return `First visit: ${(bytes / 1e6).toFixed(2)} MB with gzip, first result after ${milliseconds.toFixed(0)} ms`;
}

async function keystrokes(page: Page, url: string): Promise<string> {
  const text = `${randomTree(100, 10, 1, "lambda=rate")}\nparam rate = 0.0001`;
  await page.goto(`${url}#text=${encodeURIComponent(text)}&time=1000`);
  await page.locator("main[data-state=done]").waitFor();
  await page.getByRole("textbox", { name: "Model text" }).press("ControlOrMeta+End");
  await page.waitForTimeout(500);
  const watch = await page.evaluateHandle(() => {
    const seen = { pressed: 0, delays: [] as number[], longestTask: 0 };
    const main = document.querySelector("main");
    addEventListener("keydown", (event) => (seen.pressed = event.timeStamp), true);
    const whenDone = (): unknown => main?.dataset.state === "done" && seen.delays.push(performance.now() - seen.pressed);
    new MutationObserver(whenDone).observe(main ?? document, { attributeFilter: ["data-state"] });
    new PerformanceObserver((tasks) => {
      seen.longestTask = Math.max(seen.longestTask, ...tasks.getEntries().map((task) => task.duration));
    }).observe({ entryTypes: ["longtask"] });
    return seen;
  });
  for (const [place, digit] of [..."123456789123"].entries()) {
    await page.keyboard.press(digit);
    await page.waitForFunction(([seen, count]) => seen.delays.length > count, [watch, place] as const, { polling: 100 });
    await page.waitForTimeout(200);
  }
  const { delays, longestTask } = await watch.jsonValue();
  delays.sort((left, right) => left - right);
  const [median, worst] = [delays[delays.length >> 1], delays.at(-1)].map((delay) => delay?.toFixed(0));
  const blocking = longestTask ? `longest task ${longestTask.toFixed(0)} ms` : "no task over 50 ms";
  return `Keystroke to all results, 100 events: median ${median} ms, worst ${worst} ms; ${blocking}`;
}
