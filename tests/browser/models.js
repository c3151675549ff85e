// Models whose figures have a closed form.

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Two units in parallel: the mean time to failure is 1.5 / rate. */
export const pair = (rate) => `toplevel Both;\nBoth and Left Right;\nLeft lambda=${rate};\nRight lambda=${rate};\n`;

/** An analysis that runs for minutes and reports figures on the way. */
export const ENDLESS = "measure=unreliability&time=1&method=simulation&samples=1e13&tolerance=1e-12&time-limit=500";

/** `count` events of probability `probability`, each under an OR gate with the rest of a chain. */
export function chain(count, probability) {
  const link = (index) => `G${index} or E${index} ${index + 1 < count ? `G${index + 1}` : ""};\nE${index} prob=${probability};`;
  return `toplevel G0;\n${range(count).map(link).join("\n")}\n`;
}

/** The same events under one OR gate. */
export function wide(count, probability) {
  const events = range(count).map((index) => `E${index}`);
  return `toplevel G;\nG or ${events.join(" ")};\n${events.map((event) => `${event} prob=${probability};`).join("\n")}\n`;
}
