// Runs a case through SCRAM or Storm under each of their useful settings, and keeps the fastest answer.

import { type Case, flag, type Run } from "./case";
import { execute } from "./native";

type Attempt = (seconds: number) => Run;

/** None if the peer cannot be asked this. */
export function runPeer(testCase: Case, seconds: number): Run | undefined {
  let best: Run | undefined;
  for (const attempt of testCase.peer === "scram" ? scram(testCase) : testCase.peer === "storm" ? storm(testCase) : []) {
    // A later setting matters only if it is faster; the rest of its allowance is for start-up.
    const run = attempt(best && "value" in best ? Math.min(seconds, best.seconds + 1) : seconds);
    if (!best || ("value" in run && !("value" in best && best.seconds <= run.seconds))) best = run;
  }
  return best;
}

function scram(testCase: Case): Attempt[] {
  const counting = flag(testCase, "measure") === "cut-sets";
  // SCRAM always finds cut sets, but the probability needs none beyond the first order.
  const settings = counting ? ["--bdd", "--zbdd"].map((engine) => `${engine} -l 1000`) : ["--bdd --probability true -l 1"];
  const time = flag(testCase, "time");
  return settings.map((setting) => (seconds) => {
    // The figures are at the top of a report that may go on for gigabytes.
    const script = `scram ${setting} --ccf true ${time ? `--mission-time ${time}` : ""} "$0" | head -c 20000`;
    const { output, timedOut, megabytes } = execute(["sh", "-c", script, testCase.path], seconds);
    const value = new RegExp(`<sum-of-products [^>]*${counting ? "products" : "probability"}="([^"]+)"`).exec(output)?.[1];
    if (!value) return { failure: timedOut ? "timeout" : "no value" };
    const spent = (part: string): number => Number(new RegExp(`<${part}>([^<]+)<`).exec(output)?.[1] ?? 0);
    return { value: Number(value), seconds: spent("products") + spent("probability"), megabytes };
  });
}

function storm(testCase: Case): Attempt[] {
  const isTree = testCase.path.endsWith(".dft");
  const property = stormProperty(testCase, isTree);
  const constants = flag(testCase, "set") ?? "";
  return (property && !flag(testCase, "net") ? (isTree ? ["modules", "whole"] : ["net"]) : []).map((setting) => (seconds) => {
    const command = ["python3", "benches/storm.py", setting, testCase.path, property ?? "", constants];
    const { output, timedOut, megabytes } = execute(command, seconds);
    const [, value, spent] = /^result (\S+) (\S+)$/m.exec(output) ?? [];
    if (!value) return { failure: timedOut ? "timeout" : "no value" };
    return { value: value === "inf" ? Infinity : Number(value), seconds: Number(spent), megabytes };
  });
}

function stormProperty(testCase: Case, isTree: boolean): string | undefined {
  const [of, time] = [flag(testCase, "of") ?? "", flag(testCase, "time")];
  const condition = of.replaceAll("#", "").replaceAll("&&", "&").replaceAll("||", "|").replaceAll("==", "=");
  const goal = isTree ? '"failed"' : of === "deadlock" ? '"deadlock"' : /[<>=]/.test(of) ? `(${condition})` : undefined;
  const measure = goal && flag(testCase, "measure");
  if (measure === "mttf") return `Tmin=? [F ${goal}]`;
  if (measure === "unreliability") return `Pmin=? [F<=${time} ${goal}]`;
  return measure === "mean" && !time ? `LRAmin=? [${goal}]` : undefined;
}
