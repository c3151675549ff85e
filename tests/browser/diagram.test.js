import assert from "node:assert/strict";
import { link, test } from "./harness.js";
import { SHARED, clickNode, drawn, isInSight, node, panel, rows, shows } from "./views.js";

const SPARES = "toplevel Top; Top or N S; N csp A C; S csp B C; A lambda=1; B lambda=1; C lambda=1;";
const NET = "place Up = 2, Down; timed fail: Up -> Down rate 1; timed mend: Down -> Up rate 9; failure #Up == 0;";
const LAMP = `block Lamp
  Boolean lit (init = true);
  event burn (delay = exponential(0.1));
  observer Boolean dark = not lit;
  transition burn: lit -> lit := false;
end`;

test("the tree, its text and its cut sets point at one another", async ({ open }) => {
  const app = await open(link(SHARED.replaceAll("; ", ";\n")));
  await app.done();
  await shows(node(app, "Top"), "0.0298");
  await clickNode(app, "B");
  await shows(app.page.locator(".cm-activeLine"), "B prob=0.2");
  await app.page.locator(".cm-line", { hasText: "F prob" }).click({ position: { x: 8, y: 8 } });
  await app.page.locator(".canvas .selected").nth(1).waitFor();

  await panel(app, "Minimal cut sets").getByRole("button", { name: "A · B" }).click();
  await app.page.locator('.canvas [data-name="F"][opacity]').first().waitFor();
  assert.equal(await node(app, "A").getAttribute("opacity"), null);
  await app.button("Show all").click();

  await app.page.getByLabel("Figures on the nodes").selectOption("Importance");
  // F's criticality is 0.98 × 0.01 / 0.0298.
  await shows(node(app, "F"), "0.329");
});

test("the diagram folds, pans and zooms, by keyboard too", async ({ open }) => {
  const app = await open(link(SHARED));
  await drawn(app);
  const canvas = app.page.locator(".canvas");
  for (const key of ["ArrowDown", "ArrowDown"]) await canvas.press(key);
  await shows(app.page.locator(".remark"), "Left · OR gate");
  await canvas.press("Space");
  await node(app, "A").waitFor({ state: "detached" });
  await canvas.press("Space");
  await node(app, "A").waitFor();

  const before = await node(app, "Top").boundingBox();
  await canvas.press("+");
  assert.ok((await node(app, "Top").boundingBox()).width > 1.3 * before.width);
  await canvas.hover();
  await app.page.mouse.down();
  await app.page.mouse.move(5, 5);
  await app.page.mouse.up();
  assert.ok(!(await isInSight(app, "Top")));
  await app.button("Fit").click();
  assert.ok(await isInSight(app, "Top"));
});

test("a large tree starts folded, and a search opens it", async ({ open }) => {
  const app = await open("#example=transmitter-1003&measure=unavailability&method=bdd");
  await node(app, "Transmitter").waitFor();
  assert.equal(await node(app, "Port177G").count(), 0);
  await app.field("Find in the diagram").fill("port177g");
  await node(app, "Port177G").waitFor();
  await app.page.locator(".canvas .selected").waitFor();
  await drawn(app);
  assert.ok(await isInSight(app, "Port177G"));
});

test("a small tree shows its chain and its decision diagram", async ({ open }) => {
  const app = await open(link("toplevel Top; Top and A B; A lambda=1; B lambda=2;"));
  await drawn(app);
  await app.button("Chain").click();
  await shows(app.page.locator(".caption"), "4 states, 4 transitions");
  await app.button("BDD").click();
  await shows(app.page.locator(".caption"), "2 decisions");
  await app.type(SPARES);
  await shows(app.page.locator(".absent"), "order of failures");
});

test("playing a tree claims spares and conditions the figures", async ({ open }) => {
  const app = await open(link(SPARES, "time=1&measure=mttf"));
  await app.done();
  await app.button("Play").click();
  await drawn(app);
  await clickNode(app, "A");
  await shows(node(app, "Top"), "0.865");
  const play = app.page.locator(".play");
  await shows(play, "÷ 2");
  assert.deepEqual((await rows(play))[0].slice(1, 3), ["1 h", "0.5 h"]);
  await clickNode(app, "B");
  await shows(play.locator(".badge"), "Failed");
  await app.button("Undo").click();
  await shows(play.locator(".badge"), "Working");
  await clickNode(app, "A");
  await shows(play, "Choose an event");
});

test("nets and AltaRica models fire their transitions, with undo", async ({ open }) => {
  const app = await open(link(NET));
  const play = app.page.locator(".play");
  await drawn(app);
  await app.button("Play").click();
  await drawn(app);
  await clickNode(app, "fail");
  await app.button("Fire fail").click();
  await shows(play.locator(".badge"), "Failed");
  assert.equal(await app.button("Fire fail").count(), 0);
  await app.button("Undo").click();
  await shows(play.locator(".badge"), "Working");
  await node(app, "Down").hover({ force: true });
  await shows(app.page.locator(".remark"), "1 token");

  await app.go(link(LAMP));
  await drawn(app);
  await app.button("Play").click();
  await app.button("Fire burn").click();
  await shows(node(app, "lit"), "false");
  await shows(play, "dark true");
});
