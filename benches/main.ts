// The benchmark: the same cases in Chromium, natively and through the peers, in one run.

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { Site } from "./browser";
import { casesIn } from "./case";
import { runNative } from "./native";
import { measurePage } from "./page";
import { runPeer } from "./peers";
import { SUITES } from "./suites";
import { faults, HEADER, line, type Row, summary } from "./table";

const USAGE = `scripts/bench [SUITE...]             suites: ${Object.keys(SUITES).join(", ")}, page; all if none is named
scripts/bench --cases FOLDER [TAG...]  the cases listed in the folder's cases.json files
  --peers          also run SCRAM and Storm
  --scalar         also run a build without SIMD
  --only PATTERN   only cases whose name and flags match
  --timeout S      give up on our runs after S seconds (150), and --peer-timeout S on the peers' (20)`;

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    cases: { type: "string" },
    peers: { type: "boolean" },
    scalar: { type: "boolean" },
    only: { type: "string", default: "" },
    timeout: { type: "string", default: "150" },
    "peer-timeout": { type: "string", default: "20" },
    help: { type: "boolean" },
  },
});

const BINARY = "target/release/treefall";
const suites = options.cases ? [] : names.length ? names : [...Object.keys(SUITES), "page"];
if (options.help || suites.some((name) => !(name in SUITES) && name !== "page")) {
  console.error(USAGE);
  process.exit(options.help ? 0 : 2);
}

const listed = options.cases ? casesIn(options.cases, names) : suites.flatMap((name) => SUITES[name]?.(BINARY) ?? []);
const cases = listed.filter(({ name, flags }) => new RegExp(options.only).test([name, ...flags].join(" ")));
const site = await Site.open("dist");
const scalarSite = options.scalar ? await Site.open("target/scalar-dist") : undefined;
console.log(`${cpus()[0]?.model}, ${cpus().length} cores; Chromium ${site.browser.version()}\n`);

const rows: Row[] = [];
if (cases.length) console.log(HEADER);
for (const testCase of cases) {
  const seconds = Number(options.timeout);
  const row = {
    testCase,
    native: runNative(BINARY, testCase, seconds),
    browser: await site.run(testCase, seconds),
    scalar: await scalarSite?.run(testCase, seconds),
    peer: options.peers ? runPeer(testCase, Number(options["peer-timeout"])) : undefined,
  };
  rows.push(row);
  console.log(line(row));
}
console.log(`\n${summary(rows)}`);
if (suites.includes("page")) await measurePage(site);
await Promise.all([site.close(), scalarSite?.close()]);
process.exitCode = rows.some((row) => faults(row).length) ? 1 : 0;
