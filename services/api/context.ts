import type { Batches } from "../batches/batches.js";
import type { Config } from "../config/index.js";
import type { Documents } from "../documents.js";
import type { Metrics } from "../metrics.js";

/** What the routes work with. */
export interface ApiContext {
  config: Config;
  documents: Documents;
  batches: Batches;
  /** Without it there is no /metrics. */
  metrics?: Metrics;
}
