import type { Capabilities, EngineName } from "./engines.js";
import type { Problem } from "./problem.js";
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

/** A compile that has ended, for logs and metrics. */
export interface CompileEvent {
  hash: string;
  engine: string;
  seconds: number;
  problem?: Problem;
}

/** A worker, as a queue sees it. */
export interface Consumer {
  /** Runs a job and leaves its results in the store; rejects with a Problem. */
  run(job: Job): Promise<void>;
  /** What it can do as far as it knows now, or once the checks of the engines named have ended. */
  capabilities(awaited?: readonly EngineName[]): Promise<Capabilities>;
}
