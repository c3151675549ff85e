// Workers that die, and users who type faster than any analysis.

import assert from "node:assert/strict";
import { assertClose, link, test } from "./harness.js";
import { ENDLESS, pair } from "./models.js";

/** Runs in the page: keeps its live workers in `workers`. */
function trackWorkers() {
  const workers = (window.workers = new Set());
  window.Worker = class extends Worker {
    postMessage(order) {
      workers.add(this);
      super.postMessage(order);
    }

    terminate() {
      workers.delete(this);
      super.terminate();
    }
  };
}

async function chooseMethod(app, method) {
  await app.page.getByRole("button", { name: "Advanced" }).click();
  await app.page.getByRole("combobox", { name: "Method" }).selectOption(method);
}

test("a worker that is killed in mid-run gives a message, and a fresh one takes over", async ({ open }) => {
  const app = await open(link(pair(1), ENDLESS), { before: trackWorkers });
  await app.card("unreliability").waitFor();
  await app.page.evaluate(() => [...window.workers].forEach((worker) => worker.terminate()));
  await app.settled("idle");
  assert.match(await app.complaints(), /worker crashed/);
  assert.equal(await app.text(), pair(1));
  await chooseMethod(app, "auto");
  assertClose(await app.value("unreliability"), Math.expm1(-1) ** 2);
});

test("a worker that runs out of memory gives a message, and the text stays", async ({ open }) => {
  const events = Array.from({ length: 30 }, (_, index) => `E${index}`);
  const huge = `toplevel T; T 15of30 ${events.join(" ")}; ${events.map((name, index) => `${name} lambda=${index + 1} repair=${index + 7};`).join(" ")}`;
  const app = await open(link(huge, "measure=mttf&method=chain&memory-limit=4000"), { memoryMegabytes: 64 });
  await app.settled("idle");
  assert.match(await app.complaints(), /ran out of memory/);
  assert.equal(await app.text(), huge);
  await app.type(pair(1));
  assertClose(await app.value("mttf"), 1.5);
});

test("a page whose workers cannot start says so", async ({ open }) => {
  const app = await open();
  await app.page.context().route("**/worker.wasm.xz", (route) => route.fulfill({ status: 404 }));
  await app.go(link(pair(1), "measure=mttf"));
  await app.settled("idle");
  assert.match(await app.complaints(), /no worker could start/i);
  await app.page.context().unroute("**/worker.wasm.xz");
  await app.button("Run again").click();
  assertClose(await app.value("mttf"), 1.5);
});

test("through 200 quick edits no stale figure is shown as current, and memory returns to its level", async ({ open }) => {
  const app = await open(link("toplevel A; A lambda=1", "measure=mttf"), { before: trackWorkers });
  await app.done();
  const memory = async () => Number(await app.page.locator("main").getAttribute("data-memory"));
  const atRest = await memory();
  await app.page.evaluate(() => {
    window.shown = [];
    const note = () => {
      const card = document.querySelector("[data-measure]:not([data-stale])");
      const rate = Number(document.querySelector(".cm-content").textContent.split("=")[1]);
      if (card) window.shown.push(rate * Number(card.dataset.value));
    };
    const everyFrame = () => requestAnimationFrame(() => everyFrame(note()));
    everyFrame();
  });
  await app.editor.press("End");
  await app.page.keyboard.type("0");
  for (let edit = 0; edit < 100; edit++) {
    await app.page.keyboard.press("Backspace");
    await app.page.keyboard.type(`${edit % 10}`);
  }
  assertClose(await app.value("mttf"), 1 / 19);
  await app.page.waitForFunction(() => window.workers.size <= 2);
  assert.ok(atRest > 0 && (await memory()) <= atRest + 2 ** 20);
  const products = await app.page.evaluate(() => window.shown);
  assert.ok(products.length > 0);
  products.forEach((product) => assertClose(product, 1));
});
