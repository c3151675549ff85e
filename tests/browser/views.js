// Handles on the charts, tables and diagrams of an open page.

import assert from "node:assert/strict";

/** A and B in parallel, behind a shared F. The top event's probability is 0.0298. */
export const SHARED = "toplevel Top; Top and Left Right; Left or A F; Right or B F; A prob=0.1; B prob=0.2; F prob=0.01;";
/** Its mean time to failure is 1.5 / rate. */
export const PAIR = "toplevel Top; param rate = 0.01; Top and A B; A lambda=rate; B lambda=rate;";

export function panel(app, name) {
  return app.page.getByRole("region", { name, exact: true });
}

/** Waits until the diagram answers the latest model and controls. */
export async function drawn(app) {
  await app.page.evaluate(() => new Promise(requestAnimationFrame));
  await app.page.locator('.diagram[aria-busy="false"]').waitFor();
}

/** The first drawing of a node. */
export function node(app, name) {
  return app.page.locator(`.canvas [data-name=${JSON.stringify(name)}]`).first();
}

export async function clickNode(app, name) {
  await node(app, name).click({ force: true });
  await drawn(app);
}

/** Waits until something holds a text, which fails the test if it never does. */
export function shows(locator, text) {
  return locator.filter({ hasText: text }).first().waitFor();
}

/** The texts of a table's cells, by row. */
export function rows(container) {
  return container.locator("tbody tr").evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

/** Whether the middle of a node is within the diagram's canvas. */
export async function isInSight(app, name) {
  const [box, canvas] = [await node(app, name).boundingBox(), await app.page.locator(".canvas").boundingBox()];
  const [x, y] = [box.x + box.width / 2 - canvas.x, box.y + box.height / 2 - canvas.y];
  return x > 0 && x < canvas.width && y > 0 && y < canvas.height;
}

/** Checks that a file is well-formed SVG with no script and no colour that needs the page, and returns its text. */
export async function svgText(app, file) {
  assert.doesNotMatch(file.text, /var\(--/);
  return app.page.evaluate((text) => {
    const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
    if (parsed.querySelector("parsererror, script, img")) throw new Error("the file is no plain SVG");
    return parsed.documentElement.textContent;
  }, file.text);
}
