import assert from "node:assert/strict";
import { assertClose, link, test } from "./harness.js";
import { PAIR, SHARED, panel, rows, shows } from "./views.js";

test("a curve tells its values to the pointer and the keyboard, on any axes", async ({ open }) => {
  const app = await open(link(PAIR, "time=100&measure=unreliability"));
  const [curves, readout] = [panel(app, "Curves"), app.page.locator(".readout")];
  await app.done();
  await curves.locator(".plot").press("End");
  await shows(readout, "0.3996");
  await curves.locator(".plot").hover({ position: { x: 2, y: 100 } });
  await shows(readout, "Time (h): 0");
  await app.button("Log-log").click();
  await shows(curves.locator("text"), "1e-6");
});

test("bounds are a band", async ({ open }) => {
  const app = await open("#example=surge");
  await app.done();
  assert.equal(await panel(app, "Curves").locator("polygon").count(), 1);
  await panel(app, "Curves").locator(".plot").press("End");
  await shows(app.page.locator(".readout"), " to ");
});

test("cut sets filter, and importances sort", async ({ open }) => {
  const app = await open(link(SHARED));
  await app.done();
  const [sets, importance] = [panel(app, "Minimal cut sets"), panel(app, "Importance")];
  assert.deepEqual(await rows(sets), [["A · B", "2", "0.02"], ["F", "1", "0.01"]]);
  assert.deepEqual(await sets.locator(".single-points .chip").allTextContents(), ["F"]);
  await sets.getByLabel("Highest order").fill("1");
  await shows(sets, "the 1 that pass");
  await sets.getByLabel("Highest order").fill("");
  await sets.getByLabel("With these events").fill("B");
  await sets.getByRole("button", { name: "A · B" }).waitFor();
  await app.done();
  assert.equal((await rows(sets)).length, 1);

  await importance.getByRole("button", { name: "Birnbaum", exact: true }).click();
  await shows(importance.locator(".definitions .chosen"), "P(top | e) − P(top | not e)");
  assert.deepEqual((await rows(importance)).map((row) => [row[0], row[3]]), [["F", "0.98"], ["A", "0.198"], ["B", "0.099"]]);
  await importance.locator(".plot").press("Home");
  await shows(importance.locator(".readout"), "0.98");
});

test("a spread, a SIL band and a tensor solve each have their view", async ({ open }) => {
  const app = await open(link("toplevel A; A prob=uniform(0.1, 0.3);", "measure=uncertainty"));
  await app.done();
  assert.ok((await rows(panel(app, "Uncertainty"))).some((row) => row.join() === "Median,0.2"));
  assert.ok((await panel(app, "Uncertainty").locator(".plot rect").count()) > 5);

  await app.go("#example=safety-function");
  await shows(app.page.locator(".bands [aria-current]"), "SIL 2");

  await app.go(link(PAIR, "measure=mttf&method=tensor"));
  await app.done();
  await shows(panel(app, "Tensor solver"), "As a full vector");
  assert.equal(await panel(app, "Tensor solver").locator(".plot").count(), 3);
});

test("a slider changes the figures, and a pin compares them", async ({ open }) => {
  const app = await open(link(PAIR, "time=100&measure=mttf&measure=unreliability"));
  assertClose(await app.value("mttf"), 150);
  await app.button("Pin these results").click();
  await app.page.getByRole("slider", { name: "rate" }).press("End");
  await shows(panel(app, "What if"), "÷ 10");
  assertClose(await app.value("mttf"), 15);
  await shows(panel(app, "Curves").locator("text"), "pinned");
  await app.button("Reset rate").click();
  await shows(panel(app, "What if").locator("td"), "none");
  assert.equal(await app.text(), PAIR);
});

test("a sweep gives a chart and its figures", async ({ open }) => {
  const app = await open(link(PAIR, "measure=mttf"));
  await app.done();
  await app.button("Sweep").click();
  await app.field("Points").fill("1");
  await app.button("Run the sweep").click();
  await shows(panel(app, "What if"), "needs a count");
  await app.field("Points").fill("3");
  await app.button("Run the sweep").click();
  await shows(panel(app, "What if"), "3 of 3 points");
  const { text } = await app.download(() => app.button("Mean time to failure against rate as CSV").click());
  const points = text.trim().split("\r\n").slice(1).map((line) => line.split(",").map(Number));
  assert.deepEqual(points.map((point) => point[1]), [0.001, 0.01, 0.1]);
  for (const point of points) assertClose(point[2], 1.5 / point[1]);
});

test("methods and solvers stand side by side", async ({ open }) => {
  const app = await open(link(PAIR, "measure=mttf&samples=2000&time-limit=100"));
  const whatIf = panel(app, "What if");
  const finished = async (first) => {
    await shows(whatIf.locator("td"), first);
    await whatIf.getByText("Running…").first().waitFor({ state: "detached" });
    return Object.fromEntries((await rows(whatIf)).map((row) => [row[0], row[1]]));
  };
  await app.done();
  await app.button("Cross-check").click();
  await app.button("Compare methods").click();
  const methods = await finished("Markov chain");
  for (const method of ["Decision diagram", "Markov chain", "Tensor train"]) assert.equal(methods[method], "150 h");
  await app.button("Compare tensor solvers").click();
  assert.equal(Object.keys(await finished("neumann")).length, 6);
  await shows(whatIf, "All 6 figures agree");
  assert.equal(await whatIf.locator(".plot").count(), 2);
});
