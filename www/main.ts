// Starts the workers and the page.

import start from "treefall-app";
import { loadCode } from "./glue/code";
import { warmUp } from "./glue/pool";
import { restoreTheme } from "./glue/theme";

const splash = document.getElementById("splash");
restoreTheme();
try {
  warmUp();
  await start({ module_or_path: await loadCode("app") });
  splash?.remove();
} catch (error) {
  splash?.replaceChildren(
    `Treefall could not start (${String(error)}). Reload the page. It needs a current browser with WebAssembly SIMD.`,
  );
}
