// The page's one editor. Offsets count UTF-16 units, as CodeMirror does.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, diagnosticCount, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import * as views from "@codemirror/view";
import { EditorView } from "@codemirror/view";
import type { Range } from "./assistant";
import { textColours, xmlColours } from "./colours";
import { format, goToDefinition, names, rename, reveal, revealDefinition } from "./names";
import { mountStylesWithoutMarkup, typeOverSelection } from "./styles";

/** `Problem` in src/workbench/job.rs. */
interface Problem {
  diagnostic: { severity: "error" | "warning"; message: string; hint: string };
  range?: Range;
  fix?: string;
}

const COMMANDS = {
  definition: { key: "F12", run: goToDefinition },
  rename: { key: "F2", run: rename },
  format: { key: "Shift-Alt-f", run: format },
};

const language = new Compartment();
const textLanguage = [
  textColours,
  EditorState.languageData.of(() => [{ commentTokens: { line: "//", block: { open: "/*", close: "*/" } } }]),
];

let view: EditorView;
let extensions: Extension;
/** The text that the shown problems were found in. */
let diagnosed: EditorState["doc"] | undefined;

export function mountEditor(parent: HTMLElement, changed: (text: string) => void, pointed: (name?: string) => void): void {
  const commandKeys = Object.values(COMMANDS).map(({ key, run }) => ({ key, run: () => Boolean(run(view)) }));
  extensions = [
    views.lineNumbers(),
    views.highlightActiveLine(),
    views.highlightActiveLineGutter(),
    views.highlightSpecialChars(),
    views.drawSelection(),
    views.placeholder("Type a model, or drop a file here."),
    views.keymap.of([...commandKeys, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Model text", tabindex: "0" }),
    EditorView.updateListener.of((update) => update.docChanged && changed(update.state.doc.toString())),
    typeOverSelection,
    history(),
    bracketMatching(),
    names(pointed),
    language.of(textLanguage),
  ];
  mountStylesWithoutMarkup();
  view = new EditorView({ parent, extensions });
}

/** Starts on another model, with a history of its own. Returns the text with its line ends made plain. */
export function setText(doc: string): string {
  view.setState(EditorState.create({ doc, extensions }));
  view.scrollDOM.scrollTop = 0;
  return view.state.doc.toString();
}

export function setLanguage(isXml: boolean): void {
  const wanted = isXml ? xmlColours : textLanguage;
  if (language.get(view.state) !== wanted) view.dispatch({ effects: language.reconfigure(wanted) });
}

export function showProblems(problems: Problem[]): void {
  diagnosed = view.state.doc;
  if (problems.length === 0 && diagnosticCount(view.state) === 0) return;
  view.dispatch(setDiagnostics(view.state, problems.flatMap(underline)));
}

function underline({ diagnostic: { severity, message, hint }, range, fix }: Problem): Diagnostic[] {
  if (!range || range.to > view.state.doc.length) return [];
  const apply = (_: EditorView, from: number, to: number) => view.dispatch({ changes: { from, to, insert: fix } });
  return [{ ...range, severity, message: `${message}\n${hint}`, actions: fix === undefined ? [] : [{ name: "Fix", apply }] }];
}

/** Does nothing if the text has changed since the problem was found. */
export function applyFix(from: number, to: number, insert: string): void {
  if (view.state.doc !== diagnosed) return;
  view.dispatch({ changes: { from, to, insert }, selection: { anchor: from + insert.length }, scrollIntoView: true });
  view.focus();
}

export function revealRange(from: number, to: number): void {
  reveal(view, { from, to });
}

export function revealName(name: string): void {
  void revealDefinition(view, name);
}

export function runCommand(name: keyof typeof COMMANDS | "focus"): void {
  if (name === "focus") view.focus();
  else void COMMANDS[name].run(view);
}
