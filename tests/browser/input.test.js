// Files and links as users really bring them.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { assertClose, link, test } from "./harness.js";
import { chain, pair, wide } from "./models.js";

const shareLink = (text) => `#v1=${deflateSync(JSON.stringify([["text", text]])).toString("base64url")}`;

test("a file in any encoding gives the clean file's text, opened or dropped, and saves as UTF-8", async ({ open }) => {
  const text = (rate) => pair(rate).replaceAll("Left", "Kühler");
  const windows = (rate) => text(rate).replaceAll("\n", "\r\n");
  const files = [
    Buffer.from(`\ufeff${windows(1)}`, "utf8"),
    Buffer.from(`\ufeff${windows(2)}`, "utf16le"),
    Buffer.from(`\ufeff${windows(3)}`, "utf16le").swap16(),
    Buffer.from(windows(4), "latin1"),
  ];
  const app = await open(link(pair(9), "measure=mttf"));
  for (const [index, bytes] of files.entries()) {
    await app.openFile("plant.txt", bytes);
    assertClose(await app.value("mttf"), 1.5 / (index + 1));
    assert.equal(await app.text(), text(index + 1));
  }
  const dataTransfer = await app.page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], "dropped"));
    return transfer;
  }, [...files[1]]);
  await app.editor.dispatchEvent("drop", { dataTransfer });
  assertClose(await app.value("mttf"), 0.75);
  const { name, text: saved } = await app.download(() => app.button("Save").click());
  assert.deepEqual([name, saved], ["dropped.dft", text(2)]);
});

test("text pasted from a slide gives the clean text's figure", async ({ open }) => {
  const app = await open(link(pair(1), "measure=mttf"));
  await app.editor.press("ControlOrMeta+a");
  await app.editor.evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, "\ufeffTOPLEVEL\u00a0“Main pump”;\r\n“Main pump”\tlambda=2e\u22123");
  await app.page.locator("[data-measure]:not([data-stale])", { hasText: "500" }).waitFor();
  assertClose(await app.value("mttf"), 500);
});

test("an XML file is read in the encoding that it declares", async ({ open }) => {
  const name = "\xcd\xe0\xf1\xee\xf1";
  const xml = `<?xml version="1.0" encoding="windows-1251"?>
<opsa-mef><define-fault-tree name="T"><define-gate name="G"><basic-event name="${name}"/></define-gate>
<define-basic-event name="${name}"><float value="0.25"/></define-basic-event></define-fault-tree></opsa-mef>`;
  const app = await open(link(pair(1)));
  await app.openFile("pump.xml", Buffer.from(xml, "latin1"));
  assertClose(await app.value("unavailability"), 0.25);
  assert.match(await app.text(), /"Насос"/);
});

test("a file that is no text is refused, and the open model stays", async ({ open }) => {
  const app = await open(link(pair(1), "measure=mttf"));
  await app.openFile("scan.pdf", "%PDF-1.7\n\0\0\x01\x02");
  await app.page.getByRole("alert").getByText("was not opened").waitFor();
  assert.equal(await app.text(), pair(1));
});

test("a bad link gets a message, and the saved work is untouched", async ({ open }) => {
  const app = await open();
  await app.type(pair(1));
  const bad = [
    [link(pair(2), "time=-1"), /no time/],
    [link(pair(2), "time=Infinity"), /no number/],
    [link(pair(2), "tolerance=0"), /tolerance/],
    [link(pair(2), "measure=mtbf"), /no measure/],
    [shareLink(pair(2)).slice(0, -9), /cut off/],
    ["#v2=AAAA", /version 2/],
    ["#example=nothing", /no example/],
    [shareLink(" ".repeat(64 << 20)), /more than \d+ MB/],
  ];
  for (const [fragment, message] of bad) {
    await app.go(fragment);
    await app.settled("invalid");
    assert.match(await app.complaints(), message);
    assert.equal(await app.page.locator("[data-measure]").count(), 0);
  }
  await app.go();
  assert.equal(await app.text(), pair(1));
});

test("markup in names, units and messages stays text", async ({ open }) => {
  const markup = "<img id=planted src=x><b id=planted>";
  const app = await open(link(`toplevel "${markup}";\n"${markup}" lambda=1;`, `time=1&of=${encodeURIComponent(markup)}&unit=${encodeURIComponent(markup)}`));
  await app.done();
  await app.page.getByText("How it was computed").click();
  assert.ok((await app.card("mttf").innerText()).includes(markup));
  assert.equal(await app.page.locator("#planted").count(), 0);
  await app.field("Model name").fill(markup);
  await app.type(`toplevel "${markup}";`);
  await app.settled("invalid");
  await app.button("Models").click();
  await app.page.getByRole("dialog").getByText(markup).waitFor();
  assert.ok((await app.complaints()).includes(markup));
  assert.equal(await app.page.locator("#planted").count(), 0);
});

test("a link too long to travel warns and offers the file", async ({ open }) => {
  const noise = Array.from({ length: 300 }, (_, index) => `// ${createHash("sha256").update(`${index}`).digest("hex")}\n`);
  const app = await open();
  await app.openFile("long.dft", pair(1) + noise.join(""));
  await app.done();
  await app.button("Share").click();
  await app.page.getByText("too long for many mail and chat programs").waitFor();
  assert.equal((await app.download(() => app.button("Download the file").click())).text, pair(1) + noise.join(""));
});

const ANY_OF_50_000 = -Math.expm1(50_000 * Math.log1p(-1e-6));

test("a chain of 50,000 gates works, from a link", async ({ open }) => {
  const app = await open(shareLink(chain(50_000, 1e-6)));
  assertClose(await app.value("unavailability"), ANY_OF_50_000);
});

test("a gate with 50,000 inputs works, from a file", async ({ open }) => {
  const app = await open(link(pair(1)));
  await app.openFile("wide.dft", wide(50_000, 1e-6));
  assertClose(await app.value("unavailability"), ANY_OF_50_000);
});
