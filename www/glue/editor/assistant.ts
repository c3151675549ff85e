// Questions about the text, which Rust answers in a worker: see src/workbench/assist.rs.

import type { EditorView } from "@codemirror/view";
import { submit, type Task } from "../pool";

export interface Range {
  from: number;
  to: number;
}

export interface Passage extends Range {
  text: string;
}

export interface Mentions {
  name: string;
  definition: Range;
  references: Range[];
}

interface Questions {
  /** The reply holds a start, an end and a class for each token. */
  Colours: { about: null; reply: number[] };
  Completions: { about: null; reply: { label: string; insert: string; detail: string; keyword: boolean }[] };
  Hover: { about: number; reply: Passage | undefined };
  NameAt: { about: number; reply: Mentions | undefined };
  Named: { about: string; reply: Mentions | undefined };
  Rename: { about: [number, string]; reply: { Ok: Passage[] } | { Err: string } };
  Format: { about: null; reply: string };
}

/** Asks one question at a time. A reply is dropped if a newer question, or an edit, has overtaken it. */
export class Assistant {
  private abandon?: () => void;

  ask<Kind extends keyof Questions>(view: EditorView, kind: Kind, about: Questions[Kind]["about"]) {
    this.abandon?.();
    const { doc } = view.state;
    const job = { Assist: { text: doc.toString(), question: about === null ? kind : { [kind]: about } } };
    return new Promise<Questions[Kind]["reply"] | undefined>((resolve) => {
      const end = (reply: unknown) => resolve(view.state.doc === doc ? (reply as Questions[Kind]["reply"]) : undefined);
      const task: Task = submit(job, true, () => undefined, end);
      this.abandon = () => {
        task.cancel();
        resolve(undefined);
      };
    });
  }
}

/** Milliseconds to wait for the next keystroke before reading a text again: none unless it is long. */
export function pause(view: EditorView): number {
  return Math.min(view.state.doc.length / 4_000, 400);
}
