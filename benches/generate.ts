// Families of models of any size. The same arguments always give the same text.

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Numbers in [0, 1) from a seed (the Park-Miller generator). */
function random(seed: number): () => number {
  let state = 1 + ((seed * 7919) % 2147483646);
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** The signal transmitter of Szekeres 2019: three shared logic units, and five events in each module. */
export function transmitter(modules: number, law: (kind: "Logic" | "Port" | "Voter") => string): string {
  const colours = ["R", "G", "B"];
  const module = (index: number): string[] => [
    `IO${index} or Majority${index} Voters${index};`,
    `Voters${index} and Voter${index}A Voter${index}B;`,
    `Majority${index} 2of3 ${colours.map((colour) => `Channel${index}${colour}`).join(" ")};`,
    ...colours.map((colour) => `Channel${index}${colour} or Logic${colour} Port${index}${colour}; Port${index}${colour} ${law("Port")};`),
    `Voter${index}A ${law("Voter")}; Voter${index}B ${law("Voter")};`,
  ];
  const top = `toplevel Transmitter; Transmitter or ${times(modules, (index) => `IO${index}`).join(" ")};`;
  return [top, ...colours.map((colour) => `Logic${colour} ${law("Logic")};`), ...times(modules, module).flat()].join("\n");
}

export function distinctRepairable(seed: number): () => string {
  const next = random(seed);
  return () => `lambda=${(1e-5 * 10 ** (1.5 * next())).toPrecision(3)} repair=${(0.1 * 10 ** next()).toPrecision(3)}`;
}

/** A random AND-OR tree over `events` events, in which `shared` of them have a second parent. */
export function randomTree(events: number, shared: number, seed: number, law = "prob=0.05"): string {
  const next = random(seed);
  const open = times(events, (index) => `E${index}`);
  const gates: { kind: string; inputs: string[] }[] = [];
  while (open.length > 1) {
    const inputs = times(Math.min(open.length, 2 + Math.floor(2 * next())), () => open.splice(Math.floor(next() * open.length), 1)).flat();
    open.push(`G${gates.length}`);
    gates.push({ kind: next() < 0.5 ? "and" : "or", inputs });
  }
  for (const event of times(shared, (index) => `E${index}`)) {
    const others = gates.filter((gate) => !gate.inputs.includes(event));
    others[Math.floor(next() * others.length)]?.inputs.push(event);
  }
  const statements = gates.map(({ kind, inputs }, index) => `G${index} ${kind} ${inputs.join(" ")};`);
  return [`toplevel ${open.join()};`, ...statements, ...times(events, (index) => `E${index} ${law};`)].join("\n");
}

/** Units with distinct rates that share a pool of warm spares, and fail the system when half are lost. */
export function sparePool(units: number, spares: number): string {
  const pool = times(spares, (index) => `S${index}`);
  return [
    "toplevel System;",
    `System ${Math.ceil(units / 2)}of${units} ${times(units, (index) => `U${index}`).join(" ")};`,
    ...times(units, (index) => `U${index} wsp P${index} ${pool.join(" ")};\nP${index} lambda=${(index + 5) / 10} dorm=1;`),
    ...pool.map((spare, index) => `${spare} lambda=${(index + 3) / 10} dorm=0.5;`),
    "",
  ].join("\n");
}

/** Independent stages, each a priority gate over a spare pair and a switch, of which two fail the system. */
export function standbyStages(stages: number): string {
  const stage = (index: number): string[] => [
    `Stage${index} or Pair${index} Stuck${index};`,
    `Pair${index} wsp Main${index} Reserve${index};`,
    `Stuck${index} pand Switch${index} Main${index};`,
    ...["Main", "Reserve", "Switch"].map((part, place) => `${part}${index} lambda=${(index + place + 1) / 20} dorm=0.3;`),
  ];
  return ["toplevel System;", `System 2of${stages} ${times(stages, (index) => `Stage${index}`).join(" ")};`, ...times(stages, stage).flat(), ""].join("\n");
}

/** The long Kanban line of Szekeres 2020, as a GreatSPN project: one cell, then blocks of a fork, two cells, a join and a cell. */
export function kanban(blocks: number, cards: number): string {
  const [nodes, arcs]: [string[], string[]] = [[], []];
  const transition = (name: string, timed: boolean, inputs: string[], outputs: string[]): void => {
    nodes.push(`<transition name="${name}" type="${timed ? 'EXP" delay="1.0" nservers="1' : "IMM"}" x="0" y="0"/>`);
    arcs.push(...inputs.map((place) => `<arc kind="INPUT" tail="${place}" head="${name}"/>`));
    arcs.push(...outputs.map((place) => `<arc kind="OUTPUT" tail="${name}" head="${place}"/>`));
  };
  const last = 3 * blocks;
  for (let cell = 0; cell <= last; cell++) {
    nodes.push(...["free", "busy", "redo", "done"].map((place) => `<place name="${place}${cell}" marking="${place === "free" ? cards : 0}" x="0" y="0"/>`));
  }
  transition("arrive", true, ["free0"], ["busy0"]);
  for (let cell = 0; cell <= last; cell++) {
    transition(`pass${cell}`, true, [`busy${cell}`], [`done${cell}`]);
    transition(`reject${cell}`, true, [`busy${cell}`], [`redo${cell}`]);
    transition(`retry${cell}`, true, [`redo${cell}`], [`busy${cell}`]);
  }
  for (let block = 0; block < blocks; block++) {
    const at = (place: string, ...offsets: number[]): string[] => offsets.map((offset) => `${place}${3 * block + offset}`);
    transition(`fork${block}`, false, [...at("done", 0), ...at("free", 1, 2)], [...at("free", 0), ...at("busy", 1, 2)]);
    transition(`join${block}`, false, [...at("done", 1, 2), ...at("free", 3)], [...at("free", 1, 2), ...at("busy", 3)]);
  }
  transition("leave", true, [`done${last}`], [`free${last}`]);
  return `<project name="Kanban" version="121"><gspn name="Kanban"><nodes>\n${nodes.join("\n")}\n</nodes><edges>\n${arcs.join("\n")}\n</edges></gspn></project>\n`;
}
