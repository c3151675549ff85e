// Light or dark: as the system has it, unless the user has switched. A blocked store only forgets the choice.

const KEY = "treefall.theme";
const { dataset } = document.documentElement;

export function restoreTheme(): void {
  try {
    dataset.theme = localStorage.getItem(KEY) ?? "system";
  } catch {
    dataset.theme = "system";
  }
}

/** Coming back to the system's own theme means following the system again. */
export function switchTheme(): void {
  const other = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
  dataset.theme = dataset.theme === other ? "system" : other;
  try {
    localStorage.setItem(KEY, dataset.theme);
  } catch {
    // The choice holds until the page is closed.
  }
}
