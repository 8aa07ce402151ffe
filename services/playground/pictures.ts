/** Pictures come by `fetch`, which can carry a key, and are shown in an `<img>`, where nothing in them can run. */
import type { Picture } from "../client/index.js";
import { element } from "./page.js";

export function blobOf({ bytes, mediaType }: Picture): Blob {
  return new Blob([bytes as Uint8Array<ArrayBuffer>], { type: mediaType });
}

export function showPicture(image: HTMLImageElement, picture: Picture): void {
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(blobOf(picture));
}

export function save(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  // The browser may ask where to save before it reads the blob.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}
