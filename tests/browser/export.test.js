import assert from "node:assert/strict";
import { assertClose, link, test } from "./harness.js";
import { PAIR, drawn, node, shows, svgText } from "./views.js";

const MARKUP = "<img src=x>'&";
const FORMULA = "=1+1";
const ODD_NAMES = `toplevel Top; Top or "${MARKUP}" "${FORMULA}"; "${MARKUP}" lambda=0.1; "${FORMULA}" lambda=0.2;`;

test("pictures, tables and results download as files", async ({ open }) => {
  const app = await open(link(PAIR, "time=100&measure=unreliability&measure=mttf"), { colorScheme: "dark" });
  const save = (button) => app.download(() => app.button(button).click());
  await app.done();
  await shows(node(app, "Top"), "0.4");
  for (const [title, word] of [["Fault tree", "0.632"], ["Unreliability over time", "Time (h)"]]) {
    assert.ok((await svgText(app, await save(`${title} as SVG`))).includes(word));
    const { name, bytes } = await save(`${title} as PNG`);
    assert.ok(name.endsWith(".png") && bytes.toString("latin1", 1, 4) === "PNG" && bytes.readUInt32BE(16) > 600);
  }
  assertClose(JSON.parse((await save("Results as JSON")).text).results[1].value, 150);
  assert.match((await save("Results as CSV")).text, /^unreliability,,100,0\.39957/m);
});

test("the report stands alone, and names stay text in every file", async ({ open }) => {
  const app = await open(link(ODD_NAMES, "time=1"));
  const save = (button) => app.download(() => app.button(button).click());
  await app.done();
  await drawn(app);
  assert.equal(await app.page.locator("main img").count(), 0);
  for (const title of ["Fault tree", "Events by Criticality"]) {
    assert.ok((await svgText(app, await save(`${title} as SVG`))).includes(MARKUP));
  }
  for (const title of ["Most probable minimal cut sets", "Importance of the events", "Events by Criticality"]) {
    assert.ok((await save(`${title} as CSV`)).text.includes(`'${FORMULA}`));
  }

  const html = (await save("Printable report")).text;
  const report = await app.page.context().newPage();
  await report.setContent(html);
  assert.equal(await report.locator("img, script, link").count(), 0);
  assert.equal(await report.locator("pre").textContent(), ODD_NAMES);
  assert.equal(await report.locator("svg").count(), 3);
  const headings = await report.locator("h2").allTextContents();
  for (const heading of ["Results", "Diagram", "Assumptions", "Methods", "Model"]) assert.ok(headings.includes(heading));
  assert.match(await report.locator("main").textContent(), /Treefall \d+\.\d+.*3\.33333 h.*No approximation beyond rounding/s);
});
