// Runs a case through the command line, and any program with its peak memory measured.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { type Case, type Run, toNumber } from "./case";

export interface Finished {
  output: string;
  errors: string;
  timedOut: boolean;
  megabytes?: number;
}

/** Memory is measured where GNU time is installed. */
export function execute(command: string[], seconds: number): Finished {
  const measured = existsSync("/usr/bin/time") ? ["/usr/bin/time", "-f", "peak %M"] : [];
  const [program = "", ...rest] = [...measured, "timeout", String(seconds), ...command];
  const { stdout, stderr, status } = spawnSync(program, rest, { encoding: "utf8", maxBuffer: 1 << 28 });
  const kilobytes = /peak (\d+)\s*$/.exec(stderr)?.[1];
  return { output: stdout, errors: stderr, timedOut: status === 124, megabytes: kilobytes ? Number(kilobytes) / 1024 : undefined };
}

interface Report {
  results: { value: unknown; lower: unknown; upper: unknown; seconds: number; steps?: { sizes: Record<string, number> }[] }[];
  diagnostics: { severity: string; message: string }[];
}

export function runNative(binary: string, testCase: Case, seconds: number): Run {
  const { output, errors, timedOut, megabytes } = execute([binary, "analyze", testCase.path, ...testCase.flags, "--json"], seconds);
  if (timedOut || !output) return { failure: timedOut ? "timeout" : errors.trim() };
  const { results, diagnostics } = JSON.parse(output) as Report;
  const [first] = results;
  const value = toNumber(first?.value);
  if (!first || value === undefined) return { failure: diagnostics.find(({ severity }) => severity === "error")?.message ?? "no value" };
  const sizes = first.steps?.at(-1)?.sizes;
  return { value, lower: toNumber(first.lower), upper: toNumber(first.upper), seconds: first.seconds, megabytes, sizes };
}
