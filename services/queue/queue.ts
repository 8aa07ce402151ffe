import type { Capabilities, EngineName } from "../../model/engines.js";
import type { Consumer, Job } from "../../model/job.js";
import { Problem } from "../../model/problem.js";

/** A job that the queue has taken. */
export interface Ticket {
  /** Resolves once the job's results are in the store; rejects with its Problem. May be left unawaited. */
  finished: Promise<void>;
}

/** Carries jobs from the API to workers. Both back ends pass test/services/queue/contract.ts. */
export interface Queue {
  readonly name: "embedded" | "bullmq";
  /** A job whose key is in flight at its priority joins that one. Interactive jobs go ahead of batch jobs. */
  submit(job: Job): Promise<Ticket>;
  /** Whether a job with this key is waiting or running. */
  isPending(key: string): Promise<boolean>;
  /** How many jobs are waiting or running. */
  depth(): Promise<number>;
  /** What the workers can do, once the checks of the engines named have ended. */
  capabilities(awaited?: readonly EngineName[]): Promise<Capabilities>;
  /** Rejects with a Problem that says why no work can be done now. */
  checkReady(): Promise<void>;
  /** Has this process work on jobs. */
  consume(consumer: Consumer): Promise<void>;
  /** Takes no more jobs, and waits up to `graceMs` for those that are running here. */
  close(graceMs: number): Promise<void>;
}

export function shuttingDown(): Problem {
  return new Problem("unavailable", "The service is shutting down.", { hint: "Try again shortly." });
}
