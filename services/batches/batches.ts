/** Accepting batches, and answering for them. Any process that shares the storage can do either. */
import { randomBytes } from "node:crypto";
import { EventEmitter } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { BatchProgress } from "../../model/batch.js";
import { hasEnded } from "../../model/batch.js";
import { excerpt, Problem } from "../../model/problem.js";
import type { Rendition } from "../../model/rendition.js";
import type { RunnerOptions } from "./runner.js";
import { Runner } from "./runner.js";
import type { BatchRecord, BatchStorage, Outcome } from "./storage.js";
import { BATCH_FORMAT, progressOf } from "./storage.js";

export interface BatchOrder {
  /** Each document as one line of JSON. They are checked in their turn, so that a bad one fails alone. */
  lines: Iterable<string>;
  renditions: Rendition[];
  inline?: Rendition;
}

/** A part ends at whichever of these comes first. */
const PART = { lines: 500, characters: 512 * 1024 };

/** How often a watcher looks for progress that another process made. */
const POLL_MS = 200;

const ID = /^[0-9a-f]{32}$/;

function noSuchBatch(id: string): Problem {
  return new Problem("not_found", `No batch has the id "${excerpt(id)}".`, {
    hint: "A batch is kept for FIGTEX_BATCH_RETENTION after it ends.",
  });
}

function* inParts(lines: Iterable<string>): Generator<string[]> {
  let [part, characters] = [[] as string[], 0];
  for (const line of lines) {
    part.push(line);
    characters += line.length;
    if (part.length < PART.lines && characters < PART.characters) continue;
    yield part;
    [part, characters] = [[], 0];
  }
  if (part.length > 0) yield part;
}

export class Batches {
  private readonly storage: BatchStorage;
  private readonly runner: Runner;
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private stopped = false;

  constructor(options: Omit<RunnerOptions, "onChange">) {
    this.storage = options.storage;
    this.runner = new Runner({ ...options, onChange: (id) => this.changes.emit(id) });
  }

  /** Takes up the batches that were accepted earlier, here or elsewhere. */
  start(): void {
    this.runner.start();
  }

  /** Leaves this process's batches to another, or to the next start, and ends every watch. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.runner.stop();
    for (const id of this.changes.eventNames()) this.changes.emit(id);
  }

  /** Resolves once the batch is durable. */
  async create({ lines, ...wanted }: BatchOrder): Promise<BatchRecord> {
    const id = randomBytes(16).toString("hex");
    const record: BatchRecord = { format: BATCH_FORMAT, id, total: 0, ...wanted, parts: [] };
    const parts: Buffer[] = [];
    for (const part of inParts(lines)) {
      const bytes = Buffer.from(`${part.join("\n")}\n`);
      parts.push(bytes);
      record.parts.push({ count: part.length, bytes: bytes.length });
      record.total += part.length;
      await nextTurn();
    }
    await this.storage.create(record, parts);
    this.runner.offer(id);
    return record;
  }

  async record(id: string): Promise<BatchRecord> {
    const record = ID.test(id) && (await this.storage.record(id));
    if (record) return record;
    throw noSuchBatch(id);
  }

  async progress({ id }: BatchRecord): Promise<BatchProgress> {
    const tally = await this.storage.tally(id);
    if (tally) return progressOf(id, tally);
    throw noSuchBatch(id);
  }

  outcomes({ id, total }: BatchRecord, from: number, count: number): Promise<(Outcome | undefined)[]> {
    const within = Math.min(count, total - from);
    return within > 0 ? this.storage.outcomes(id, from, within) : Promise.resolve([]);
  }

  async cancel({ id }: BatchRecord): Promise<void> {
    await this.runner.drop(id);
    await this.storage.cancel(id);
    await this.runner.drop(id);
    this.changes.emit(id);
  }

  /**
   * The progress now, and again whenever it may have changed: until the batch ends, `signal` aborts or
   * this process stops. It outwaits a storage that is away, as the batch does.
   */
  async *watch(record: BatchRecord, signal: AbortSignal): AsyncGenerator<BatchProgress> {
    let wake = (): void => undefined;
    const onChange = (): void => wake();
    this.changes.on(record.id, onChange);
    signal.addEventListener("abort", onChange);
    const timer = setInterval(onChange, POLL_MS);
    try {
      while (!signal.aborted) {
        const changed = new Promise<void>((resolve) => (wake = resolve));
        const progress = await this.progress(record).catch((error) => {
          if (Problem.from(error).code !== "unavailable") throw error;
        });
        if (progress) yield progress;
        if (this.stopped || (progress && hasEnded(progress))) return;
        await changed;
      }
    } finally {
      clearInterval(timer);
      signal.removeEventListener("abort", onChange);
      this.changes.off(record.id, onChange);
    }
  }
}
