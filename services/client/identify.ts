/** The service's own normalising. With the schemas it is the bulk of the client, so it is loaded on first use. */
import { canonicalJson } from "../../model/canonical.js";
import { isReference, normalise } from "../../model/documents/index.js";
import type { Environment, Templates } from "../../model/documents/kind.js";
import { availableIn, ENGINE_NAMES } from "../../model/engines.js";
import { DEFAULT_LIMITS } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";
import type { Engines, ProblemJson } from "./types.js";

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

/** The text that is hashed, the hash of a reference, or why the service would refuse the document. */
export function identify(
  json: string,
  service: Engines | undefined,
): { source: string } | { hash: string } | { problem: ProblemJson } {
  try {
    const { document } = normalise(JSON.parse(json), service ? environmentOf(service) : USUAL);
    return isReference(document) ? document : { source: canonicalJson(document) };
  } catch (error) {
    if (error instanceof Problem) return { problem: error.toJSON() };
    throw error;
  }
}
