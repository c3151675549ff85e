// Files in and out, and the clipboard.

const PNG_SCALE = 2;
/** Browsers refuse larger canvases. */
const PNG_MOST_SIDE = 16_000;
const PNG_MOST_PIXELS = 64e6;

export function download(name: string, type: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Draws a self-contained SVG on white, and downloads the bitmap. */
export async function downloadPng(name: string, svg: string): Promise<void> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const { naturalWidth: width, naturalHeight: height } = image;
  const scale = Math.min(PNG_SCALE, PNG_MOST_SIDE / Math.max(width, height), Math.sqrt(PNG_MOST_PIXELS / (width * height)));
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  const context = canvas.getContext("2d");
  if (!context) throw new Error("the browser offers no canvas");
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  download(name, "image/png", await canvas.convertToBlob());
}

/** Empties the input, so that choosing the same file again counts as a change. */
export function takeFile(input: HTMLInputElement): File | undefined {
  const file = input.files?.[0];
  input.value = "";
  return file;
}

/** Reads at most `most` bytes of a file. */
export async function readFile(file: File, most: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(0, most).arrayBuffer());
}

/** Takes files that are dropped anywhere on the page, before the editor can paste them as text. */
export function watchDrops(open: (file: File) => void): void {
  const listen = (type: "dragover" | "dragleave" | "drop") => {
    const handle = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle("dropping", type === "dragover");
      const file = event.dataTransfer.files[0];
      if (type === "drop" && file) open(file);
    };
    window.addEventListener(type, handle, { capture: true });
  };
  (["dragover", "dragleave", "drop"] as const).forEach(listen);
}

/** Rejects where the browser forbids it. */
export async function copyText(text: string): Promise<void> {
  await navigator.clipboard.writeText(text);
}
