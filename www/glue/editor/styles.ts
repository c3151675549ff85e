// Two ways in which an editor would breach the page's ban on inline styles.

import { EditorView } from "@codemirror/view";
import { StyleModule } from "style-mod";

/** Chromium gives text that is typed over a selection an inline style, so CodeMirror types it instead. */
export const typeOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data, cancelable }, view) {
    if (inputType !== "insertText" || !data || !cancelable || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { scrollIntoView: true, userEvent: "input.type" });
    return true;
  },
});

/** CodeMirror would write a <style> element. A constructed sheet is allowed, and its layer yields to editor.css. */
export function mountStylesWithoutMarkup(): void {
  const sheet = new CSSStyleSheet();
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  StyleModule.mount = (_root, modules) => {
    const rules = [modules].flat().map((module) => module.getRules());
    sheet.replaceSync(`@layer codemirror { ${rules.join("\n")} }`);
  };
}
