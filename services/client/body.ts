/** Documents and files as the bodies of requests. */
import { plain } from "./plain.js";
import type { RawFile } from "./types.js";

export interface Body {
  body: string | Blob | FormData;
  /** Left out where `fetch` knows it. */
  type?: string;
}

export function toJson(value: unknown): string {
  return JSON.stringify(plain(value ?? null));
}

function isRawFile(source: unknown): source is RawFile {
  return ArrayBuffer.isView(source) || [ArrayBuffer, Blob, FormData].some((kind) => source instanceof kind);
}

export function bodyOf(source: unknown): Body {
  if (!isRawFile(source)) return { body: toJson(source), type: "application/json" };
  if (source instanceof FormData) return { body: source };
  const blob = source instanceof Blob ? source : new Blob([source as ArrayBuffer]);
  if (!("name" in blob)) return { body: blob, type: blob.type || "application/octet-stream" };
  // A form carries the file's name, which tells TeX from Typst.
  const form = new FormData();
  form.append("file", blob);
  return { body: form };
}
