// What the editor does with names: complete, explain, mark, follow and rename them.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip, showDialog } from "@codemirror/view";
import { Assistant, type Mentions, pause, type Range } from "./assistant";

const MOST_MARKS = 1_000;
const CURSOR_REST_MILLISECONDS = 120;
const WORD = /"?[\p{L}\p{N}_.'-]*$/u;

const completer = new Assistant();
const explainer = new Assistant();
const follower = new Assistant();
const commander = new Assistant();

const setMentions = StateEffect.define<Mentions | undefined>();
const mentionMark = Decoration.mark({ class: "mention" });

const mentions = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged }) {
    const effect = effects.find((effect) => effect.is(setMentions));
    if (!effect) return docChanged ? Decoration.none : marks;
    const found = effect.value as Mentions | undefined;
    const ranges = found ? [found.definition, ...found.references.slice(0, MOST_MARKS)] : [];
    return Decoration.set(ranges.filter(({ from, to }) => from < to).map(({ from, to }) => mentionMark.range(from, to)), true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** `pointed` hears the name that the user has moved the cursor to. */
export function names(pointed: (name: string | undefined) => void): Extension {
  return [
    mentions,
    followCursor(pointed),
    autocompletion({ override: [complete], icons: false }),
    hoverTooltip(explain, { hideOnChange: true }),
    EditorView.domEventHandlers({ mousedown: followClick }),
  ];
}

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const word = context.matchBefore(WORD);
  if (!word || !context.view || !(context.explicit || wantsCompletion(context, word.text))) return null;
  const found = await completer.ask(context.view, "Completions", null);
  const quoted = word.text.startsWith('"');
  const typed = word.text.slice(Number(quoted));
  // Enter after a finished word must start a line, not pick a longer word.
  if (!found || (!context.explicit && found.some(({ label }) => label === typed))) return null;
  const options = found
    .filter(({ keyword }) => !(quoted && keyword))
    .map(({ label, insert, detail }) => ({ label, detail, apply: quoted ? `${label}"` : insert }));
  return { from: word.from + Number(quoted), options };
}

/** Not in a comment or a number, nor after a closing quote. */
function wantsCompletion({ state, pos }: CompletionContext, word: string): boolean {
  const before = state.sliceDoc(state.doc.lineAt(pos).from, pos - word.length);
  return /^"?[\p{L}_]/u.test(word) && !before.includes("//") && before.split('"').length % 2 === 1;
}

async function explain(view: EditorView, position: number) {
  const found = await explainer.ask(view, "Hover", position);
  if (!found) return null;
  const dom = Object.assign(document.createElement("div"), { className: "explanation", textContent: found.text });
  return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
}

function followCursor(pointed: (name: string | undefined) => void): Extension {
  let timer: number | undefined;
  return EditorView.updateListener.of(({ view, transactions, docChanged }) => {
    const moved = transactions.some((transaction) => transaction.isUserEvent("select"));
    if (moved || docChanged) clearTimeout(timer);
    if (!moved) return;
    timer = setTimeout(async () => {
      const found = await follower.ask(view, "NameAt", view.state.selection.main.head);
      view.dispatch({ effects: setMentions.of(found) });
      pointed(found?.name);
    }, CURSOR_REST_MILLISECONDS + pause(view));
  });
}

function followClick(event: MouseEvent, view: EditorView): boolean {
  const position = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
  if (position !== null) void goToDefinition(view, position);
  return position !== null;
}

export function reveal(view: EditorView, { from, to }: Range): void {
  const [anchor, head] = [Math.min(from, view.state.doc.length), Math.min(to, view.state.doc.length)];
  view.dispatch({ selection: { anchor, head } });
  // CodeMirror's own scrolling would also move the page, away from the diagram that was clicked.
  const { top, height } = view.lineBlockAt(anchor);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || top + height > scrollTop + clientHeight) view.scrollDOM.scrollTop = top - clientHeight / 3;
}

export async function revealDefinition(view: EditorView, name: string): Promise<void> {
  const found = await commander.ask(view, "Named", name);
  view.dispatch({ effects: setMentions.of(found) });
  if (found) reveal(view, found.definition);
}

export async function goToDefinition(view: EditorView, position = view.state.selection.main.head): Promise<void> {
  const found = await commander.ask(view, "NameAt", position);
  if (!found) return tell(view, "Put the cursor on a name that the text defines.");
  const { from, to } = found.definition;
  view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true, userEvent: "select" });
  view.focus();
}

export async function rename(view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const found = await commander.ask(view, "NameAt", selection.main.head);
  if (!found) return tell(view, "Put the cursor on the name to rename.");
  const input = { name: "name", type: "text", value: found.name, autocomplete: "off" };
  const form = await showDialog(view, { label: "New name", input, submitLabel: "Rename everywhere", focus: true }).result;
  if (!form || view.state.doc !== doc) return;
  const edits = await commander.ask(view, "Rename", [selection.main.head, String(new FormData(form).get("name"))]);
  if (edits && "Err" in edits) return tell(view, edits.Err);
  view.dispatch({ changes: edits?.Ok.map(({ from, to, text }) => ({ from, to, insert: text })), userEvent: "input.rename" });
  view.focus();
}

export async function format(view: EditorView): Promise<void> {
  const text = await commander.ask(view, "Format", null);
  if (text === undefined || text === view.state.doc.toString()) return;
  const anchor = Math.min(view.state.selection.main.head, text.length);
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, selection: { anchor } });
}

function tell(view: EditorView, label: string): void {
  showDialog(view, { label, submitLabel: "OK", focus: true });
}
