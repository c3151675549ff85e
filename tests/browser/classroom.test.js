// The gallery, the projector, the course page, and use by anyone on anything.

import assert from "node:assert/strict";
import { assertAccessible, assertClose, fitsWidth, link, test } from "./harness.js";
import { pair } from "./models.js";

function focusedName() {
  const focused = document.activeElement;
  return (focused.ariaLabel ?? (focused.labels?.[0] ?? focused).textContent).trim();
}

test("the gallery opens an example, and a link can name it with options of its own", async ({ open }) => {
  const app = await open();
  await app.button("Examples").click();
  const tile = app.page.locator("[data-example]").nth(1);
  const [name, title] = [await tile.getAttribute("data-example"), await tile.locator("strong").innerText()];
  await tile.click();
  await app.done();
  assert.equal(await app.field("Model name").inputValue(), title);
  assert.equal(new URL(app.page.url()).hash, `#example=${name}`);
  await app.go(`#example=${name}&measure=unavailability&time=123`);
  await app.done();
  assert.equal(await app.card("unavailability").getAttribute("data-time"), "123");
});

test("the presentation view enlarges the figures and offers a QR code", async ({ open }) => {
  const app = await open(link(pair(1), "measure=mttf"));
  const height = async () => (await app.card("mttf").boundingBox()).height;
  const usual = await height();
  await app.button("Present").click();
  assert.ok((await height()) > 1.15 * usual);
  assert.equal(await app.editor.isVisible(), false);
  await app.button("Share").click();
  const modules = await app.page.getByRole("img", { name: "QR code" }).locator("path").getAttribute("d");
  assert.ok(modules.startsWith([4, 5, 6, 7, 8, 9, 10].map((x) => `M${x} 4h1v1h-1z`).join("")), "it opens with a finder pattern");
  await app.page.keyboard.press("Escape");
  await app.page.keyboard.press("Escape");
  await app.editor.waitFor();
});

test("the embed view works in a course page's frame, and stores nothing", async ({ open }) => {
  const app = await open(link(pair(0.5), "measure=unreliability&time=1"));
  await app.button("Share").click();
  const code = await app.field("For a course page").inputValue();
  await app.page.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body: code }));
  await app.page.goto(`${app.host.url}course.html`);
  const frame = app.page.frameLocator("iframe");
  await frame.getByLabel("Mission time").fill("2");
  assertClose(Number(await frame.locator('[data-time="2"]').getAttribute("data-value")), Math.expm1(-1) ** 2);
  assert.equal(await frame.locator(".cm-editor").isVisible(), false);
  assert.match(await frame.getByRole("link", { name: "Open in Treefall" }).getAttribute("href"), /#v1=[\w-]+$/);
  assert.equal(await app.page.evaluate(() => localStorage.length), 0);
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious, ${colorScheme}`, async ({ open }) => {
    const app = await open("", { colorScheme, reducedMotion: "reduce" });
    await app.done();
    await app.page.getByRole("button", { name: "Advanced" }).click();
    await app.page.getByText("How it was computed").click();
    await assertAccessible(app, "the first visit");
    await app.type("toplevel T; T or A B; A lambda=0,5;");
    await app.settled("invalid");
    await assertAccessible(app, "a broken text");
    for (const opener of ["Examples", "Models", "Syntax", "Share"]) {
      await app.button(opener).click();
      await assertAccessible(app, opener);
      await app.page.keyboard.press("Escape");
    }
  });
}

test("the theme can be switched, and stays", async ({ open }) => {
  const app = await open("", { colorScheme: "light" });
  const ground = () => app.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await ground();
  await app.button("Switch between light and dark").click();
  await app.go();
  assert.notEqual(await ground(), light);
});

test("the keyboard reaches every control, and the editor does not trap it", async ({ open }) => {
  const app = await open(link(pair(1), "measure=mttf"));
  await app.done();
  const reached = [];
  while (reached.length < 80 && reached.at(-1) !== "Results as CSV") {
    await app.page.keyboard.press("Tab");
    reached.push(await app.page.evaluate(focusedName));
  }
  const wanted = ["Examples", "Models", "Open", "Save", "Present", "Share", "Syntax", "Model text", "Mission time", "Advanced", "How it was computed"];
  wanted.push("Play", "Zoom in", "Pin these results", "Printable report", "Results as CSV");
  assert.deepEqual(reached.filter((name) => wanted.includes(name)), wanted);
});

test("everything fits a phone", async ({ open }) => {
  const app = await open("", { viewport: { width: 390, height: 844 }, hasTouch: true });
  await app.done();
  await app.page.getByRole("button", { name: "Advanced" }).tap();
  assert.ok(await fitsWidth(app));
  for (const opener of ["Examples", "Models", "Syntax", "Share"]) {
    await app.button(opener).tap();
    const { x, width } = await app.page.getByRole("dialog").boundingBox();
    assert.ok(x >= 0 && x + width <= 390, opener);
    await app.page.getByRole("dialog").getByRole("button", { name: "Close" }).tap();
  }
  await app.type(pair(1));
  assertClose(await app.value("mttf"), 1.5);
});
