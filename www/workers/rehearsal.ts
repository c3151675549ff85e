// Small analyses that the first worker runs while the page is still starting.
//
// A browser compiles each function when it is first called, and optimises it only once it has been busy. Without a
// rehearsal, the engines' inner loops would wait for the optimiser behind the parser of the user's first model.

function names(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, place) => `${prefix}${place}`);
}

function tree(gates: string, events: string[], measures: string[]): unknown {
  const laws = events.map((name, place) => `${name} lambda=${place + 1};`);
  return { Analyze: { text: `toplevel T; ${gates} ${laws.join("")}`, request: { measures } } };
}

/** Pairs whose members lie far apart in any order, which keeps a decision diagram busy. */
function tangle(): unknown {
  const [events, pairs] = [names("E", 23), names("G", 46)];
  const gates = pairs.map((gate, place) => `${gate} and E${place % 23} E${(place + 1 + (place * place) % 22) % 23};`);
  return tree(`T vot3 ${pairs.join(" ")}; ${gates.join("")}`, events, ["cut-sets"]);
}

const few = names("E", 5);
const sharing = (gate: string): string => `T 2of3 L R S; L or E0 E2; R and E1 E2; S ${gate} E3 E4;`;

export const REHEARSAL = [tangle(), tree(sharing("2of4 E0 E1"), few, ["mttf"]), tree(sharing("csp"), few, ["mttf"])];
