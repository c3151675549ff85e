import javascript from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["dist", "target", "fuzz"] },
  javascript.configs.recommended,
  ...typescript.configs.strict,
  // Tests and benchmarks hand functions to the browser, so both sets of globals occur in them.
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
