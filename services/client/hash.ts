import { toJson } from "./body.js";
import type { Engines, FigtexDocument } from "./types.js";

/**
 * The hash that the service gives a document, found with no request. It depends on the service's
 * engines and templates: the usual set-up is assumed, unless the answer of `engines()` is given.
 */
export async function hashOf(document: FigtexDocument, engines?: Engines): Promise<string> {
  const json = toJson(document);
  const { hashOfJson } = await import("./identify.js");
  return hashOfJson(json, engines);
}
