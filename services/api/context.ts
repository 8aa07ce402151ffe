import type { Batches } from "../batches/batches.js";
import type { Config } from "../config.js";
import type { Documents } from "../documents.js";

/** What the routes work with. */
export interface ApiContext {
  config: Config;
  documents: Documents;
  batches: Batches;
}
