// The editor's services, all of which rest on the Rust parser.

import assert from "node:assert/strict";
import { assertClose, link, test } from "./harness.js";
import { pair } from "./models.js";

/** A character of two UTF-16 units comes before every name, so that a slip between units and bytes shows. */
const MODEL = `// 𝔸 Überdruck\n${pair(0.5)}`;
const selected = (app) => app.page.evaluate(() => `${getSelection()}`);

test("tokens are coloured, and a broken text keeps its last figures, dimmed, until the quick fix", async ({ open }) => {
  const app = await open(link(MODEL, "measure=mttf"));
  await app.done();
  await app.page.locator(".token-keyword").first().waitFor();
  assert.deepEqual(await app.page.locator(".token-keyword").allTextContents(), ["toplevel", "and"]);

  await app.type(MODEL.replace("Left lambda=0.5", "Left lambda=0,25"));
  await app.settled("invalid");
  assert.equal(await app.card("mttf").getAttribute("data-stale"), "true");
  assert.match((await app.page.locator(".cm-lintRange-error").allTextContents()).join(""), /0,25/);
  await app.button("line 4").click();
  assert.match(await selected(app), /0,25/);
  await app.button("Fix").click();
  assertClose(await app.value("mttf"), 4 + 2 - 4 / 3);
  assert.equal(await app.card("mttf").getAttribute("data-stale"), null);
});

test("names and keywords are completed", async ({ open }) => {
  const app = await open(link(MODEL));
  await app.editor.press("ControlOrMeta+End");
  await app.page.keyboard.type("Any or Rig");
  await app.page.getByRole("option", { name: "Right" }).click();
  await app.page.keyboard.type(" Spare; Spare lamb");
  await app.page.getByRole("option", { name: /^lambda/ }).click();
  assert.match(await app.text(), /Any or Right Spare; Spare lambda/);
});

test("a name explains itself, leads to its definition, and is renamed everywhere", async ({ open }) => {
  const app = await open(link(MODEL, "measure=mttf"));
  const mention = app.page.locator(".token-name", { hasText: "Both" });
  await mention.hover();
  assert.match(await app.page.locator(".explanation").innerText(), /and/i);

  await mention.click();
  await app.page.keyboard.press("F12");
  await app.page.locator(".cm-activeLineGutter", { hasText: "3" }).waitFor();
  assert.equal(await selected(app), "Both");

  await app.page.keyboard.press("F2");
  await app.page.getByLabel("New name").fill("No thrust");
  await app.page.keyboard.press("Enter");
  await app.editor.getByText("No thrust").first().waitFor();
  assert.equal(await app.text(), MODEL.replaceAll("Both", '"No thrust"'));
  assertClose(await app.value("mttf"), 3);
});

test("Format lays the text out, and can be undone", async ({ open }) => {
  const cramped = "toplevel  A ;A   lambda=2;";
  const app = await open(link(cramped, "measure=mttf"));
  await app.button("Format").click();
  await app.page.locator(".cm-line").nth(1).waitFor();
  assert.match(await app.text(), /^toplevel A;\n+A lambda=2;/);
  await app.editor.press("ControlOrMeta+z");
  assert.equal(await app.text(), cramped);
});

test("each language's guide is a model that works", async ({ open }) => {
  const app = await open(link(pair(1)));
  for (const language of ["Galileo", "Petri net", "AltaRica", "Open-PSA"]) {
    await app.button("Syntax").click();
    await app.page.getByRole("dialog").getByRole("button", { name: language }).click();
    await app.button("Try this model").click();
    await app.done();
    assert.equal(await app.page.locator(".tools h2").innerText(), language);
    assert.equal((await app.complaints()).trim(), "");
  }
});

test("a conversion opens as a new model with the same figure", async ({ open }) => {
  const app = await open(link(pair(0.5), "measure=unreliability&time=2"));
  await app.done();
  await app.field("Convert to").selectOption("Open-PSA");
  await app.editor.getByText("opsa-mef").first().waitFor();
  assertClose(await app.value("unreliability"), Math.expm1(-1) ** 2);
  assert.equal((await app.download(() => app.button("Save").click())).name, "Linked-model-Open-PSA.xml");
});
