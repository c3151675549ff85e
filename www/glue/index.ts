// All that the page's Rust calls. src/bin/app/glue.rs declares the same functions.

export { applyFix, mountEditor, revealName, revealRange, runCommand, setLanguage, setText, showProblems } from "./editor";
export { copyText, download, downloadPng, readFile, takeFile, watchDrops } from "./files";
export { applyUpdate, workOffline } from "./offline";
export { showMarkup } from "./picture";
export { submit } from "./pool";
export { switchTheme } from "./theme";
