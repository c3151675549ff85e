// CodeMirror writes its styles into a <style> element, which a strict content security policy forbids.
// A constructed style sheet is allowed, and its layer lets www/styles/editor.css override any rule.

import { StyleModule } from "style-mod";

export function mountStylesWithoutMarkup(): void {
  const sheet = new CSSStyleSheet();
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  StyleModule.mount = (_root, modules) => {
    const rules = [modules].flat().map((module) => module.getRules());
    sheet.replaceSync(`@layer codemirror { ${rules.join("\n")} }`);
  };
}
