// Checks the answers of one case against each other, and prints rows and their summary.

import type { Case, Figures, Run } from "./case";

export interface Row {
  testCase: Case;
  native: Run;
  browser?: Run;
  scalar?: Run;
  peer?: Run;
}

/** Below this a time says more of the clock and of start-up than of the engine. */
const SHORTEST_COMPARED = 0.05;

function figures(run: Run | undefined): Figures | undefined {
  return run && "value" in run ? run : undefined;
}

function admits(run: Figures, value: number, tolerance: number): boolean {
  const slack = Number.isFinite(value) ? tolerance * Math.abs(value) + (value === 0 ? 1e-10 : 0) : 0;
  return (run.lower ?? run.value) - slack <= value && value <= (run.upper ?? run.value) + slack;
}

/** What is wrong with our answers: against the reference if there is one, and else against each other. */
export function faults({ testCase, native, browser, scalar }: Row): string[] {
  const ours = figures(native);
  const reference = testCase.reference ?? (ours?.lower === undefined && ours ? { value: ours.value, tolerance: 1e-5 } : undefined);
  return Object.entries({ native, browser, scalar }).flatMap(([where, run]) => {
    if (run && "failure" in run) return testCase.mayFail ? [] : [`NO ANSWER in ${where}`];
    const got = figures(run);
    return got && reference && !admits(got, reference.value, reference.tolerance) ? [`WRONG in ${where}: ${got.value}`] : [];
  });
}

const short = (value: number): string => String(Number(value.toPrecision(3)));

function cost(run: Run | undefined): string {
  if (!run) return "";
  if ("failure" in run) return run.failure.slice(0, 60);
  return `${short(run.seconds)} s${run.megabytes ? `, ${run.megabytes.toFixed(0)} MB` : ""}`;
}

function ratio(above: Run | undefined, below: Run | undefined): number | undefined {
  const [top, bottom] = [figures(above), figures(below)];
  // A browser's clock ticks in tenths of a millisecond.
  return top && bottom ? top.seconds / Math.max(bottom.seconds, 1e-4) : undefined;
}

export const HEADER = "| model | request | answer | browser | native | peer | peer / browser | remarks |\n|---|---|---|---|---|---|---|---|";

export function line(row: Row): string {
  const { testCase, native, browser, scalar, peer } = row;
  const [ours, theirs] = [figures(browser) ?? figures(native), figures(peer)];
  const { transitions, c } = figures(native)?.sizes ?? {};
  const remarks = [
    ...faults(row),
    ours?.lower !== undefined && ours.upper !== undefined && `${ours.lower.toPrecision(6)} to ${ours.upper.toPrecision(6)}`,
    ours && theirs && !admits(ours, theirs.value, 1e-4) && `the peer has ${theirs.value}`,
    ours && transitions && transitions >= 1e6 && `${short(transitions / 1e6)} million transitions`,
    c !== undefined && `c = ${c}`,
    scalar && `without SIMD ${cost(scalar)}`,
  ];
  const request = testCase.flags.join(" ").replaceAll("--measure ", "").replaceAll("|", "\\|");
  const speedUp = ratio(peer, browser);
  const cells = [testCase.name, request, ours?.value.toPrecision(7), cost(browser), cost(native), cost(peer), speedUp && short(speedUp)];
  return `| ${[...cells, remarks.filter(Boolean).join("; ")].map((cell) => cell ?? "").join(" | ")} |`;
}

export function summary(rows: Row[]): string {
  const compare = (title: string, above: keyof Omit<Row, "testCase">, below: typeof above, gate: typeof above, chosen: Row[]): string[] => {
    const compared = chosen.filter((row) => (figures(row[gate])?.seconds ?? 0) >= SHORTEST_COMPARED);
    const ratios = compared.flatMap((row) => ratio(row[above], row[below]) ?? []);
    const mean = Math.exp(ratios.reduce((sum, value) => sum + Math.log(value), 0) / ratios.length);
    const range = `from ${short(Math.min(...ratios))} to ${short(Math.max(...ratios))}`;
    return ratios.length ? [`${title}: geometric mean ${short(mean)} over ${ratios.length} cases, ${range}`] : [];
  };
  const lost = rows.filter(({ peer, browser }) => (figures(peer)?.seconds ?? 0) >= SHORTEST_COMPARED && browser && (ratio(peer, browser) ?? 0) < 1);
  const timedOut = rows.filter(({ peer, browser }) => peer && "failure" in peer && peer.failure === "timeout" && figures(browser));
  return [
    ...["scram", "storm"].flatMap((peer) => compare(`${peer} / browser`, "peer", "browser", "peer", rows.filter((row) => row.testCase.peer === peer))),
    ...compare("browser / native", "browser", "native", "native", rows),
    ...compare("without SIMD / with", "scalar", "browser", "browser", rows),
    ...(timedOut.length ? [`Answered where the peer timed out: ${timedOut.length} cases, which are in no mean`] : []),
    ...lost.map(({ testCase }) => `Lost to the peer: ${testCase.name} ${testCase.flags.join(" ")}`),
  ].join("\n");
}
