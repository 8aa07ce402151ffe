/** How batches are kept: on disk for the embedded queue, in Redis for a cluster. */
import type { BatchProgress } from "../../model/batch.js";
import type { ProblemJson } from "../../model/problem.js";
import { Problem } from "../../model/problem.js";
import type { Rendition } from "../../model/rendition.js";

/** The encoding of a record, its parts and its outcomes. A release that changes it still reads the older ones. */
export const BATCH_FORMAT = 1;

/** How long a claim on a batch lasts unless it is renewed. */
export const LEASE_MS = 4000;

/** What was asked for. It never changes. */
export interface BatchRecord {
  format: number;
  id: string;
  total: number;
  renditions: Rendition[];
  /** The rendition that goes into each result. */
  inline?: Rendition;
  /** The documents are kept in parts, each a run of lines of JSON that is read at once. */
  parts: { count: number; bytes: number }[];
}

export interface Tally {
  total: number;
  done: number;
  failed: number;
  started: boolean;
  cancelled: boolean;
}

/** How one document ended. Its handle and its pictures are in the store. */
export type Outcome = { hash: string } | { error: ProblemJson };

/**
 * A document's first outcome is the one that counts, and none counts after cancelling. So a claim only
 * saves work: two processes that run one batch do no harm.
 */
export interface BatchStorage {
  /** Resolves once the batch would survive this process. */
  create(record: BatchRecord, parts: Buffer[]): Promise<void>;
  record(id: string): Promise<BatchRecord | undefined>;
  tally(id: string): Promise<Tally | undefined>;
  /** Undefined once the batch has ended, since its documents are then dropped. */
  part(record: BatchRecord, index: number): Promise<Buffer | undefined>;
  outcomes(id: string, from: number, count: number): Promise<(Outcome | undefined)[]>;
  settle(id: string, outcomes: [index: number, outcome: Outcome][]): Promise<void>;
  /** Does nothing to a batch that has ended. */
  cancel(id: string): Promise<void>;
  /** The ids of the batches that have not ended. */
  unfinished(): Promise<string[]>;
  /**
   * Calls `listener` whenever `unfinished` is worth asking again, until the function returned is called. Without
   * that function, the storage has to be polled.
   */
  watch?(listener: () => void): (() => void) | undefined;
  /** Takes or renews this process's claim. False if another has one, or if the batch has ended. */
  claim(id: string): Promise<boolean>;
  release(id: string): Promise<void>;
}

export function readRecord(json: string): BatchRecord {
  const record = JSON.parse(json) as BatchRecord;
  if (record.format <= BATCH_FORMAT) return record;
  throw new Problem("unavailable", `The batch has format ${record.format}, which a later release wrote.`, {
    hint: "Upgrade figtex.",
  });
}

export function isOver({ total, done, failed, cancelled }: Tally): boolean {
  return cancelled || done + failed >= total;
}

export function progressOf(id: string, tally: Tally): BatchProgress {
  const { total, done, failed, started, cancelled } = tally;
  const status = cancelled ? "cancelled" : isOver(tally) ? "done" : started ? "running" : "queued";
  return { id, status, total, done, failed };
}
