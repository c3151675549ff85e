// Highlighting: Rust's own tokens for the text languages, and CodeMirror's parser for XML.

import { xml } from "@codemirror/lang-xml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { RangeSetBuilder, StateEffect } from "@codemirror/state";
import { Decoration, type DecorationSet, type EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { Assistant, pause } from "./assistant";

/** In the order of `TokenClass`. */
const MARKS = ["keyword", "definition", "name", "attribute", "number", "operator", "comment"].map((name) =>
  Decoration.mark({ class: `token-${name}` }),
);

export const xmlColours = [
  xml(),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.tagName, class: "token-keyword" },
      { tag: tags.attributeName, class: "token-attribute" },
      { tag: tags.attributeValue, class: "token-number" },
      { tag: [tags.angleBracket, tags.processingInstruction], class: "token-operator" },
      { tag: tags.comment, class: "token-comment" },
    ]),
  ),
];

const setTokens = StateEffect.define<number[]>();

class Painter {
  decorations: DecorationSet = Decoration.none;
  /** None while the text is newer than they are; the old colours then move along with the edits. */
  private tokens?: number[];
  private timer?: number;
  private readonly assistant = new Assistant();

  constructor(private readonly view: EditorView) {
    this.refresh();
  }

  update(update: ViewUpdate): void {
    const fresh = update.transactions.flatMap(({ effects }) => effects).find((effect) => effect.is(setTokens));
    if (update.docChanged) {
      this.decorations = this.decorations.map(update.changes);
      this.refresh();
    } else if (fresh || update.viewportChanged) {
      this.tokens = fresh?.value ?? this.tokens;
      if (this.tokens) this.decorations = paint(this.tokens, this.view);
    }
  }

  destroy(): void {
    clearTimeout(this.timer);
  }

  private refresh(): void {
    this.tokens = undefined;
    clearTimeout(this.timer);
    this.timer = setTimeout(async () => {
      const tokens = await this.assistant.ask(this.view, "Colours", null);
      if (tokens) this.view.dispatch({ effects: setTokens.of(tokens) });
    }, pause(this.view));
  }
}

/** Marks only what can be seen, as a large model has millions of tokens. */
function paint(tokens: number[], view: EditorView): DecorationSet {
  const builder = new RangeSetBuilder<Decoration>();
  let index = 0;
  for (const visible of view.visibleRanges) {
    for (; (tokens[index] ?? Infinity) < visible.to; index += 3) {
      const [from = 0, to = 0, mark] = [tokens[index], tokens[index + 1], MARKS[tokens[index + 2] ?? 0]];
      if (mark && to > visible.from && to > from) builder.add(from, to, mark);
    }
  }
  return builder.finish();
}

export const textColours = ViewPlugin.fromClass(Painter, { decorations: (painter) => painter.decorations });
