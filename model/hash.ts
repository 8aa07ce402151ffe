import { hash as digest } from "node:crypto";
import { canonicalJson } from "./canonical.js";
import type { Rendition } from "./rendition.js";

export function sha256(data: string | Uint8Array): string {
  return digest("sha256", data);
}

/** A normalised document as it is stored, and its hash. */
export function identify(document: object): { hash: string; source: string } {
  const source = canonicalJson(document);
  return { hash: sha256(source), source };
}

/** A batch has one rendition for all its documents. */
const spelled = new WeakMap<Rendition, string>();

/** Names a rendition in the store and in its ETag. */
export function renditionKey(hash: string, rendition: Rendition): string {
  if (!spelled.has(rendition)) spelled.set(rendition, canonicalJson(rendition));
  return sha256(hash + spelled.get(rendition));
}
