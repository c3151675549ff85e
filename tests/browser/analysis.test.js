// From a text to its figures, and from a link to the same figures.

import assert from "node:assert/strict";
import { assertClose, link, test } from "./harness.js";
import { ENDLESS, pair } from "./models.js";

test("a typed tree gives its figure and a chart, and its link gives the same in a clean profile", async ({ open }) => {
  const app = await open();
  await app.done();
  await app.type(pair(0.002));
  await app.field("Mission time").fill("500");
  await app.field("Time unit").fill("days");
  assertClose(await app.value("mttf"), 750);
  const unreliability = await app.value("unreliability");
  assertClose(unreliability, Math.expm1(-1) ** 2);
  assert.match(await app.card("mttf").innerText(), /Mean time to failure\s+750 days\s+exact/);
  await app.page.locator(".pictures svg polyline").first().waitFor({ state: "attached" });

  await app.button("Share").click();
  const { hash } = new URL(app.page.url());
  assert.match(hash, /^#v1=[\w-]+$/);
  const friend = await open(hash);
  assert.equal(await friend.value("unreliability"), unreliability);
  assert.equal(await friend.text(), pair(0.002));
  assert.equal(await friend.field("Time unit").inputValue(), "days");
});

test("a typed link computes just what it names, at full precision", async ({ open }) => {
  const app = await open(link(pair(0.003), "measure=mttf&measure=unreliability&time=10&time=20&method=bdd"));
  await app.done();
  const cards = await app.page.locator("[data-measure]").evaluateAll((cards) => cards.map((card) => ({ ...card.dataset })));
  assert.deepEqual(cards.map(({ measure, time }) => [measure, time]), [["mttf", undefined], ["unreliability", "10"], ["unreliability", "20"]]);
  assertClose(Number(cards[2].value), Math.expm1(-0.06) ** 2, 1e-13);
  assert.deepEqual([cards[2].guarantee, cards[2].method], ["exact", "bdd"]);
  assert.ok(Number(cards[2].seconds) >= 0);
  await app.page.getByText("How it was computed").click();
  await app.page.locator(".method").getByText("Decision diagram").first().waitFor();
});

test("a new fragment opens in the same tab", async ({ open }) => {
  const app = await open(link(pair(1), "measure=mttf"));
  await app.done();
  await app.page.evaluate((hash) => (location.hash = hash), link(pair(3), "measure=mttf"));
  await app.page.getByText("lambda=3").first().waitFor();
  assertClose(await app.value("mttf"), 0.5);
});

test("the fields set the request, and a value that cannot be read is refused", async ({ open }) => {
  const app = await open(link(pair(0.5), "measure=mttf"));
  await app.field("Target").fill("Left");
  assertClose(await app.value("mttf"), 2);
  await app.page.getByRole("button", { name: "Measures" }).click();
  await app.field("Unreliability").check();
  await app.field("Mission time").fill("1, 2");
  assertClose(await app.value("unreliability"), -Math.expm1(-0.5));
  assert.equal(await app.page.locator("[data-measure]").count(), 3);

  await app.field("Mission time").fill("0,5");
  await app.settled("invalid");
  assert.match(await app.complaints(), /0,5.*no number/);
  assert.equal(await app.card("mttf").getAttribute("data-stale"), "true");

  await app.field("Mission time").fill("0.5");
  await app.button("Advanced").click();
  await app.page.getByRole("combobox", { name: "Method" }).selectOption("chain");
  assertClose(await app.value("unreliability"), -Math.expm1(-0.25));
  assert.equal(await app.card("unreliability").getAttribute("data-method"), "chain");
});

test("a parameter's value from a link is shown, and goes when an edit removes the parameter", async ({ open }) => {
  const app = await open(link(`param rate = 1;\n${pair("rate")}`, "measure=mttf&set=rate=3"));
  assertClose(await app.value("mttf"), 0.5);
  await app.page.locator(".overrides").getByText("rate = 3").waitFor();
  await app.type(pair(0.5));
  assertClose(await app.value("mttf"), 3);
});

test("Stop ends a long analysis, keeps its figures so far, and typing goes on", async ({ open }) => {
  const app = await open(link(pair(1), ENDLESS));
  await app.card("unreliability").waitFor();
  await app.editor.press("ControlOrMeta+End");
  await app.page.keyboard.type("// busy");
  await app.page.locator("[data-measure]:not([data-stale])").waitFor();
  await app.button("Stop").click();
  await app.settled("idle");
  const { guarantee, lower, upper } = await app.card("unreliability").evaluate((card) => ({ ...card.dataset }));
  assert.equal(guarantee, "statistical");
  assert.ok(0.3 < Number(lower) && Number(lower) < Number(upper) && Number(upper) < 0.5, `${lower} to ${upper}`);

  await app.page.getByRole("button", { name: "Advanced" }).click();
  await app.page.getByRole("combobox", { name: "Method" }).selectOption("auto");
  await app.type(pair(2));
  assertClose(await app.value("unreliability"), Math.expm1(-2) ** 2);
});
