/** The service's own normalising. With the schemas it is the bulk of the client, so it is loaded on first use. */
import { utf8 } from "../../model/bytes.js";
import { canonicalJson } from "../../model/canonical.js";
import { isReference, normalise } from "../../model/documents/index.js";
import type { Environment, Templates } from "../../model/documents/kind.js";
import { availableIn, ENGINE_NAMES } from "../../model/engines.js";
import { DEFAULT_LIMITS } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";
import { fault, FigtexError } from "./error.js";
import type { Engines } from "./types.js";

/** The package's own templates, which the bundler fills in. */
declare const BUILT_IN_TEMPLATES: Templates | undefined;

/** A service as ./scripts/setup leaves it, with no setting changed. */
const USUAL: Environment = {
  limits: DEFAULT_LIMITS,
  templates: typeof BUILT_IN_TEMPLATES === "undefined" ? { tex: {}, typst: {} } : BUILT_IN_TEMPLATES,
  defaultEngine: "auto",
  engines: new Set(ENGINE_NAMES.filter((name) => name !== "tectonic")),
};

function environmentOf(service: Engines): Environment {
  const { limits, templates, default_engine: defaultEngine, default_template: name } = service;
  return {
    limits,
    templates,
    defaultEngine,
    defaultTemplate: name ?? undefined,
    engines: availableIn(service),
  };
}

async function sha256(text: string): Promise<string> {
  if (!globalThis.crypto?.subtle) {
    const hint = "Serve the page over HTTPS or from localhost.";
    throw fault("unavailable", "This page is not a secure context, so the browser gives it no SHA-256.", {
      hint,
    });
  }
  const digest = await crypto.subtle.digest("SHA-256", utf8(text) as Uint8Array<ArrayBuffer>);
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export async function hashOfJson(json: string, service: Engines | undefined): Promise<string> {
  try {
    const { document } = normalise(JSON.parse(json), service ? environmentOf(service) : USUAL);
    return isReference(document) ? document.hash : await sha256(canonicalJson(document));
  } catch (error) {
    throw error instanceof Problem ? new FigtexError(error.toJSON()) : error;
  }
}
