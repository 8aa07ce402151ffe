/** Keeps the entries that can be made again within a size, by removing the least recently used. */
import { appendFileSync, existsSync, statSync, truncateSync } from "node:fs";
import { Chore } from "../chore.js";
import type { Found } from "./files.js";
import { filesUnder, remove } from "./files.js";
import { CACHE_KINDS } from "../store.js";
import type { Uses } from "./uses.js";

export interface EvictionOptions {
  root: string;
  capBytes: number;
  uses: Uses;
  onError: (error: unknown) => void;
}

/** A file takes whole blocks of the disk, and most renditions are smaller than one. */
const BLOCK_BYTES = 4096;

/** A sweep goes this far below the cap, so that the next is many writes away. */
const LOW_WATER = 0.9;

/** The request that had an entry made must still find it, however small the cap. */
const FRESH_MS = 2000;

const NEW_LEDGER_MS = 60_000;

function blocksOf(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES);
}

/**
 * The running total is the length of the file `usage`, which grows by a byte for each block written.
 * Appending is atomic, so processes share one total with no lock, and a killed one loses nothing.
 */
export class Eviction {
  /** How many entries this process has removed. */
  evicted = 0;
  readonly sweeper: Chore;
  private readonly ledger: string;
  /** Blocks that were written and are not in the ledger yet. */
  private uncounted = 0;

  constructor(private readonly options: EvictionOptions) {
    const { root, capBytes, onError } = options;
    this.ledger = `${root}/usage`;
    this.sweeper = new Chore((signal) => this.sweep(signal), onError);
    if (this.openLedger() === "lost" || this.bytes > capBytes) this.sweeper.ask();
  }

  get bytes(): number {
    return BLOCK_BYTES * this.blocks();
  }

  /** Counts an entry that was written. Those that land together share one write to the ledger. */
  add(bytes: number): void {
    if (this.uncounted === 0) setImmediate(() => this.record());
    this.uncounted += blocksOf(bytes);
  }

  async close(): Promise<void> {
    this.record();
    await this.sweeper.stop();
  }

  /** A new, empty ledger is that of a process which has just begun to write. A recount would count its entries twice. */
  private openLedger(): "kept" | "lost" {
    const stats = statSync(this.ledger, { throwIfNoEntry: false });
    if (stats && (stats.size > 0 || Date.now() - stats.mtimeMs < NEW_LEDGER_MS)) return "kept";
    const used = CACHE_KINDS.some((kind) => existsSync(`${this.options.root}/${kind}`));
    try {
      if (!used) appendFileSync(this.ledger, "");
    } catch {
      // The disk is full. The first entry's record makes it.
    }
    return used ? "lost" : "kept";
  }

  private record(): void {
    if (this.uncounted === 0) return;
    try {
      appendFileSync(this.ledger, Buffer.alloc(this.uncounted));
      if (this.bytes > this.options.capBytes) this.sweeper.ask(FRESH_MS);
    } catch {
      // The disk is full. The next sweep counts the entries.
    }
    this.uncounted = 0;
  }

  private blocks(): number {
    return statSync(this.ledger, { throwIfNoEntry: false })?.size ?? 0;
  }

  private async *entries(signal: AbortSignal): AsyncGenerator<Found> {
    for (const kind of CACHE_KINDS) yield* filesUnder(`${this.options.root}/${kind}`, signal);
  }

  /** Two passes, the first of which keeps only numbers, so that millions of entries take little memory. */
  private async sweep(signal: AbortSignal): Promise<void> {
    const { capBytes, uses } = this.options;
    await uses.flush();
    this.record();
    const before = this.blocks();
    const times: number[] = [];
    const sizes: number[] = [];
    for await (const { stats } of this.entries(signal)) {
      times.push(stats.mtimeMs);
      sizes.push(blocksOf(stats.size));
    }
    const room = (LOW_WATER * capBytes) / BLOCK_BYTES;
    let total = sizes.reduce((sum, size) => sum + size, 0);
    if (total > room) total -= await this.evict(cutFor(times, sizes, total - room), signal);
    appendFileSync(this.ledger, "");
    truncateSync(this.ledger, Math.max(0, total) + Math.max(0, this.blocks() - before));
    if (this.bytes > capBytes) this.sweeper.ask(FRESH_MS);
  }

  /** Gives the blocks that were freed. */
  private async evict({ time, blocksAtTime }: Cut, signal: AbortSignal): Promise<number> {
    let [freed, left] = [0, blocksAtTime];
    for await (const { path, stats } of this.entries(signal)) {
      // A time in the future, from a clock that was set back, must not keep an entry for good.
      const fresh = Math.abs(Date.now() - stats.mtimeMs) < FRESH_MS;
      if (fresh || stats.mtimeMs > time || (stats.mtimeMs === time && left <= 0)) continue;
      if (stats.mtimeMs === time) left -= blocksOf(stats.size);
      await remove(path);
      freed += blocksOf(stats.size);
      this.evicted++;
    }
    return freed;
  }
}

/** All that was last used before `time` goes, and so many blocks of what was used just then. */
interface Cut {
  time: number;
  blocksAtTime: number;
}

function cutFor(times: number[], sizes: number[], excess: number): Cut {
  const blocksBefore = (time: number): number =>
    sizes.reduce((sum, size, index) => (times[index]! < time ? sum + size : sum), 0);
  const sorted = Float64Array.from(times).sort();
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (blocksBefore(sorted[middle]!) < excess) low = middle;
    else high = middle - 1;
  }
  return { time: sorted[low]!, blocksAtTime: excess - blocksBefore(sorted[low]!) };
}
