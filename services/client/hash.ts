import { toJson } from "./body.js";
import { fault, FigtexError } from "./error.js";
import type { Engines, FigtexDocument } from "./types.js";

async function sha256(text: string): Promise<string> {
  if (!globalThis.crypto?.subtle) {
    const hint = "Serve the page over HTTPS or from localhost.";
    throw fault("unavailable", "This page is not a secure context, so the browser gives it no SHA-256.", {
      hint,
    });
  }
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * The hash that the service gives a document, found with no request. It depends on the service's
 * engines and templates: the usual set-up is assumed, unless the answer of `engines()` is given.
 */
export async function hashOf(document: FigtexDocument, engines?: Engines): Promise<string> {
  const json = toJson(document);
  const found = (await import("./identify.js")).identify(json, engines);
  if ("problem" in found) throw new FigtexError(found.problem);
  return "hash" in found ? found.hash : sha256(found.source);
}
