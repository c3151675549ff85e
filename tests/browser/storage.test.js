// No text is lost: not to a reload, a link, another tab, or a store that is full or blocked.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { assertClose, link, test } from "./harness.js";
import { pair } from "./models.js";

const stored = (app) =>
  app.page.evaluate(() => Object.entries(localStorage).filter(([key]) => key.startsWith("treefall.model.")).map(([, record]) => JSON.parse(record)));

test("a reload in the middle of an edit keeps every keystroke", async ({ open }) => {
  const app = await open(link(pair(1)));
  await app.editor.press("ControlOrMeta+End");
  await app.page.keyboard.type("Half a li");
  await app.page.reload();
  await app.settled("invalid");
  assert.equal(await app.text(), `${pair(1)}Half a li`);
});

test("opening a link, and editing it, leaves the saved model as it was", async ({ open }) => {
  const app = await open();
  await app.type(pair(1));
  await app.field("Model name").fill("Mine");
  await app.go(link(pair(2), "measure=mttf"));
  assertClose(await app.value("mttf"), 0.75);
  await app.go();
  assert.equal(await app.text(), pair(1));

  await app.go(link(pair(2)));
  await app.type(pair(3));
  await app.button("Models").click();
  await app.page.getByRole("button", { name: "Mine" }).click();
  assert.equal(await app.text(), pair(1));
  assert.deepEqual((await stored(app)).map(({ text }) => text).sort(), [pair(1), pair(3)]);
});

test("a reload after Share makes no second model, and the next edit takes the old link away", async ({ open }) => {
  const app = await open();
  await app.type(pair(1));
  await app.button("Share").click();
  await app.page.reload();
  await app.type(pair(2));
  assert.equal(new URL(app.page.url()).hash, "");
  assert.deepEqual((await stored(app)).map(({ text }) => text), [pair(2)]);
});

test("two tabs that edit one model keep both versions", async ({ open }) => {
  const first = await open();
  await first.type(pair(1));
  const second = await first.tab();
  await second.type(pair(2));
  await first.page.waitForFunction(() => Object.values(localStorage).some((record) => record.includes("lambda=2")));
  await first.type(pair(3));
  assert.match(await first.complaints(), /Another tab has changed this model/);
  assert.deepEqual((await stored(first)).map(({ text }) => text).sort(), [pair(2), pair(3)]);
  await second.page.reload();
  await second.done();
  assert.equal(await second.text(), pair(2));
});

test("models are created and deleted", async ({ open }) => {
  const app = await open();
  await app.button("Models").click();
  await app.button("New model").click();
  assertClose(await app.value("mttf"), 1500);
  await app.button("Models").click();
  await app.button("Delete").click();
  assert.equal((await stored(app)).length, 1);
  await app.button("Delete for good").click();
  assert.deepEqual(await stored(app), []);
});

test("a full store is reported, and the text survives a reload", async ({ open }) => {
  const app = await open();
  await app.page.evaluate(() => {
    for (let size = 1 << 22, count = 0; size > 0; ) {
      try {
        localStorage.setItem(`filler ${count++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await app.type(pair(2));
  assert.match(await app.complaints(), /not saved.*full/);
  await app.page.waitForURL(/#v1=/);
  await app.page.reload();
  assertClose(await app.value("mttf"), 0.75);
});

test("a blocked store is reported, and the page works", async ({ open }) => {
  const before = () => {
    const get = () => {
      throw new DOMException("Access is denied", "SecurityError");
    };
    Object.defineProperties(window, { localStorage: { get }, sessionStorage: { get } });
  };
  const app = await open("", { before });
  await app.type(pair(2));
  assertClose(await app.value("mttf"), 0.75);
  assert.match(await app.complaints(), /not saved.*blocked/);
});

test("an autosave of version 1 opens, and records that cannot be read are left alone", async ({ open }) => {
  const fixture = JSON.parse(readFileSync(new URL("fixtures/autosave-v1.json", import.meta.url)));
  const strangers = { "treefall.model.future": '{"format":2}', "treefall.model.torn": '{"form' };
  const app = await open();
  await app.page.evaluate((items) => Object.assign(localStorage, items), { ...fixture, ...strangers });
  await app.go();
  assertClose(await app.value("mttf"), 4);
  assertClose(await app.value("unreliability"), -Math.expm1(-0.5));
  assert.match(await app.card("mttf").innerText(), /4 years/);
  assert.equal(await app.field("Model name").inputValue(), "Feed pumps");
  await app.type(pair(1));
  const kept = await app.page.evaluate(() => ({ ...localStorage }));
  assert.deepEqual({ ...kept, ...strangers }, kept);
});
