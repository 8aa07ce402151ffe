import type { EngineName } from "./engines.js";
import type { Rendition } from "./rendition.js";

export type Priority = "interactive" | "batch";

/**
 * Work for a worker: see to it that the stored document `hash` is compiled and has these renditions.
 * A job carries no document, and running it twice does no harm.
 */
export interface Job {
  /** Jobs with one key that are in flight together run once. */
  key: string;
  hash: string;
  renditions: Rendition[];
  /** The engines that its worker must have. */
  needs: EngineName[];
  priority: Priority;
}

/** Runs a job and leaves its results in the store; rejects with a Problem. */
export type JobHandler = (job: Job) => Promise<void>;
