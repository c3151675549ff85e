// Installs the pinned npm packages on a fresh checkout, so that `trunk build` is the only command needed.

import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/esbuild")) execSync("npm ci --no-audit --no-fund", { stdio: "inherit" });
