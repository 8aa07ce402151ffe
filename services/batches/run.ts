/** One process's work on one batch, for as long as it holds the claim. */
import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { LimitFunction } from "p-limit";
import { Problem } from "../../model/problem.js";
import type { Entry, EntryContext } from "./outcome.js";
import { outcomeOf } from "./outcome.js";
import type { BatchRecord, BatchStorage, Outcome } from "./storage.js";
import { LEASE_MS } from "./storage.js";

/** Outcomes are written in groups, this often. */
const SAVE_MS = 50;

/** Documents started in one turn of the event loop. Few, so that requests get in between. */
const A_TURN = 4;

/**
 * A batch has an eighth of the window, and more while its documents end within this time. So slow ones do not
 * pile up in workers, where other batches would wait for them and cancelling cannot reach them.
 */
const QUICK_MS = 2000;
const LEAST_SHARE = 1 / 8;

export interface RunContext extends EntryContext {
  storage: BatchStorage;
  /** Bounds the documents in flight. All batches share it, and take turns. */
  window: LimitFunction;
  onChange(id: string): void;
}

export class Run {
  private readonly halt = new AbortController();
  private readonly halted = new Promise((resolve) => this.halt.signal.addEventListener("abort", resolve));
  private readonly flying = new Set<Promise<void>>();
  private readonly least: number;
  private allowance: number;
  private onLanding: (() => void) | undefined;
  private unsaved: [number, Outcome][] = [];
  private saving = Promise.resolve();

  constructor(
    private readonly record: BatchRecord,
    private readonly context: RunContext,
  ) {
    setMaxListeners(0, this.halt.signal);
    const { concurrency } = context.window;
    this.allowance = this.least = Math.max(Math.min(concurrency, 16), Math.ceil(LEAST_SHARE * concurrency));
  }

  /** Resolves once every document has an outcome, or once the run is stopped. */
  async complete(): Promise<void> {
    const timers = [
      setInterval(() => void this.save(), SAVE_MS),
      setInterval(() => void this.renew(), LEASE_MS / 4),
    ];
    try {
      await Promise.race([this.feed(), this.halted]);
    } finally {
      this.stop();
      timers.forEach(clearInterval);
      await this.save();
    }
  }

  stop(): void {
    this.halt.abort();
  }

  private async feed(): Promise<void> {
    const { window } = this.context;
    const { signal } = this.halt;
    let started = 0;
    for await (const entry of this.pending()) {
      while (this.flying.size >= this.allowance)
        await new Promise<void>((landed) => (this.onLanding = landed));
      if (signal.aborted) return;
      await new Promise<void>((admitted) => {
        const flight = window(async () => {
          admitted();
          const start = performance.now();
          const outcome = await outcomeOf(entry, this.context, signal);
          if (outcome && !signal.aborted) this.unsaved.push([entry.index, outcome]);
          this.flying.delete(flight);
          this.adjust(performance.now() - start);
        });
        this.flying.add(flight);
      });
      if (++started % A_TURN === 0) await nextTurn();
    }
    await Promise.all(this.flying);
  }

  private adjust(ms: number): void {
    const wanted = this.allowance + (ms < QUICK_MS ? 1 : -1);
    this.allowance = Math.min(Math.max(wanted, this.least), this.context.window.concurrency);
    this.onLanding?.();
  }

  /** The documents that have no outcome yet, read a part at a time. */
  private async *pending(): AsyncGenerator<Entry> {
    const { storage } = this.context;
    const { id, parts, renditions } = this.record;
    let from = 0;
    for (const [number, { count }] of parts.entries()) {
      const known = await storage.outcomes(id, from, count);
      const part = known.includes(undefined) && (await storage.part(this.record, number));
      if (part === undefined) return;
      const lines = part ? part.toString().split("\n") : [];
      for (let at = 0; at < count; at++)
        if (!known[at]) yield { index: from + at, line: lines[at] ?? "", renditions };
      from += count;
      await nextTurn();
    }
  }

  /** Outcomes that cannot be written now wait for the next time. */
  private save(): Promise<void> {
    const { storage, onChange, onFault } = this.context;
    this.saving = this.saving.then(async () => {
      const outcomes = this.unsaved.splice(0);
      if (outcomes.length === 0) return;
      try {
        await storage.settle(this.record.id, outcomes);
        onChange(this.record.id);
      } catch (error) {
        this.unsaved = outcomes.concat(this.unsaved);
        onFault(Problem.from(error));
      }
    });
    return this.saving;
  }

  /** This is also how a run learns that another process has cancelled its batch. */
  private async renew(): Promise<void> {
    if (!(await this.context.storage.claim(this.record.id).catch(() => true))) this.stop();
  }
}
