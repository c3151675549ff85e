// The cases that need no files but the project's own.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Case } from "./case";
import { distinctRepairable, kanban, randomTree, sparePool, standbyStages, transmitter } from "./generate";

const FOLDER = "target/bench/models";
/** No other tool gives it. The tensor engine must reproduce it, and the simulation's interval must hold it. */
const KANBAN_THROUGHPUT = 0.1520593;

function saved(name: string, text: string): string {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, name), text);
  return join(FOLDER, name);
}

function of(path: string, flags: string, value?: number, peer?: Case["peer"]): Case {
  const reference = value === undefined ? undefined : { value, tolerance: 1e-5 };
  return { name: path.split("/").at(-1) ?? path, path, flags: `--measure ${flags}`.split(" "), reference, peer };
}

function trial(path: string, flags: string): Case {
  return { ...of(path, `${flags} --time-limit 5`), mayFail: true };
}

function unrepaired(modules: number): string {
  return saved(`transmitter-${modules}.dft`, transmitter(modules, (kind) => `lambda=${{ Logic: 5, Port: 7, Voter: 2 }[kind]}`));
}

function repairable(modules: number): string {
  return saved(`transmitter-${modules}-repair.dft`, transmitter(modules, distinctRepairable(1)));
}

function tensor(): Case[] {
  return [
    of(unrepaired(8), "mttf", 0.02393002322),
    of(unrepaired(8), "mttf --method tensor", 0.02393002322),
    ...[40, 100, 200].map((modules) => of(repairable(modules), "mttf")),
    of(repairable(40), "unreliability --time 8760"),
    of("benches/models/automata-32.alt", "mttf --of failed --method tensor", 2.068879191),
    of("benches/models/automata-64.alt", "mttf --of failed --method tensor", 1.373697631),
    of("tests/models/automata-line-32.alt", "mttf --of failed", 1.995756764),
    of(saved("kanban-8-1.PNPRO", kanban(8, 1)), "throughput --of leave --method tensor", KANBAN_THROUGHPUT),
    of(saved("kanban-8-1.PNPRO", kanban(8, 1)), "throughput --of leave --method simulation --time-limit 10", KANBAN_THROUGHPUT),
  ];
}

function solvers(): Case[] {
  const names = ["amen", "dmrg", "gmres", "jacobi", "neumann", "neumann-squared"];
  return [unrepaired(2), unrepaired(8), repairable(8)].flatMap((path) => names.map((name) => trial(path, `mttf --method tensor --solver ${name}`)));
}

function nets(): Case[] {
  const [long, wide] = [saved("kanban-3-1.PNPRO", kanban(3, 1)), saved("kanban-2-2.PNPRO", kanban(2, 2))];
  return [
    of(wide, "states --method chain", 1450656),
    of(wide, "throughput --of leave --method chain", 0.33328334737),
    of(wide, "mttf --of #done6>0", 10.963701813, "storm"),
    of(long, "mttf --of #done9>0", 18.5, "storm"),
    of(long, "mean --of #done9>0", 0.166236320914, "storm"),
    of("www/examples/distributed-database.alt", "unavailability --time 100 --time-limit 60"),
  ];
}

function dynamic(): Case[] {
  const models = [
    saved("spare-pool-8-3.dft", sparePool(8, 3)),
    saved("spare-pool-10-4.dft", sparePool(10, 4)),
    saved("standby-6.dft", standbyStages(6)),
  ];
  return models.flatMap((path) => ["unreliability --time 1", "mttf"].map((flags) => of(path, flags, undefined, "storm")));
}

function staticTrees(binary: string): Case[] {
  return [1, 2, 3].flatMap((seed) => {
    const xml = execFileSync(binary, ["convert", "-"], { input: randomTree(200, 50, seed), encoding: "utf8" });
    return ["unavailability", "cut-sets"].map((flags) => of(saved(`random-200-${seed}.xml`, xml), flags, undefined, "scram"));
  });
}

/** Where squarefree polynomials stop being cheaper than the diagram, as more events are shared. */
function breakEven(): Case[] {
  return [0, 2, 5, 10, 15, 20, 30, 40, 60].flatMap((shared) => {
    const path = saved(`shared-${shared}-of-400.dft`, randomTree(400, shared, 1));
    return ["sfpa", "bdd", "auto"].map((method) => trial(path, `unavailability --method ${method}`));
  });
}

export const SUITES: Record<string, (binary: string) => Case[]> = { tensor, solvers, nets, dynamic, static: staticTrees, "break-even": breakEven };
