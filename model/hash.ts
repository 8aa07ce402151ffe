import { createHash } from "node:crypto";
import { canonicalJson } from "./canonical.js";
import type { Rendition } from "./rendition.js";

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

/** A normalised document as it is stored, and its hash. */
export function identify(document: object): { hash: string; source: string } {
  const source = canonicalJson(document);
  return { hash: sha256(source), source };
}

/** Names a rendition in the store and in its ETag. */
export function renditionKey(hash: string, rendition: Rendition): string {
  return sha256(hash + canonicalJson(rendition));
}
