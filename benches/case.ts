// What the benchmark runs, and what a run gives.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Case {
  name: string;
  /** The model's file. */
  path: string;
  /** The flags of `treefall analyze`, each followed by its value. */
  flags: string[];
  /** A known answer, and the relative error that it may be missed by. */
  reference?: { value: number; tolerance: number };
  peer?: "scram" | "storm";
  /** Whether the case is there to show where a method gives up. */
  mayFail?: boolean;
}

/** The first result of a run, or why there is none. */
export type Run = Figures | { failure: string };

export interface Figures {
  value: number;
  lower?: number;
  upper?: number;
  /** Analysis alone: no start-up and no parsing. */
  seconds: number;
  megabytes?: number;
  /** Counts such as states and transitions. */
  sizes?: Record<string, number>;
}

export function flag(testCase: Case, name: string): string | undefined {
  const place = testCase.flags.indexOf(`--${name}`);
  return place < 0 ? undefined : testCase.flags[place + 1];
}

/** Reads JSON's and the page's numbers, in which infinity is "inf" and a missing one is null or empty. */
export function toNumber(written: unknown): number | undefined {
  if (written === null || written === undefined || written === "") return undefined;
  return written === "inf" ? Infinity : Number(written);
}

interface Listed {
  file: string;
  args: string[];
  tags: string[];
  value?: number | string | null;
  rel?: number | null;
  path?: string[];
  peer?: { tool: string };
}

/** The cases with one of these tags in the `cases.json` of a folder and of the folders in it. */
export function casesIn(folder: string, tags: string[]): Case[] {
  const folders = [folder, ...readdirSync(folder).map((name) => join(folder, name))];
  return folders
    .filter((inner) => existsSync(join(inner, "cases.json")))
    .flatMap((inner) => {
      const listed = JSON.parse(readFileSync(join(inner, "cases.json"), "utf8")) as Listed[];
      return listed.filter((entry) => !tags.length || entry.tags.some((tag) => tags.includes(tag))).map((entry) => toCase(inner, entry));
    });
}

function toCase(folder: string, entry: Listed): Case {
  const value = entry.path ? undefined : toNumber(entry.value);
  const isOpenPsa = entry.tags.includes("openpsa") && entry.file.endsWith(".xml");
  const suitsStorm = entry.tags.includes("dynamic") || entry.tags.includes("nets");
  return {
    name: entry.file.split("/").at(-1) ?? entry.file,
    path: join(folder, entry.file),
    flags: entry.args,
    reference: value === undefined ? undefined : { value, tolerance: entry.rel ?? 1e-6 },
    peer: isOpenPsa ? "scram" : suitsStorm ? "storm" : undefined,
  };
}
