import { LRUCache } from "lru-cache";

export interface Warm {
  readonly alive: boolean;
  close(): void;
}

interface Entry {
  key: string;
  process: Warm;
  expiry: NodeJS.Timeout | undefined;
}

/** A preamble that has not been asked for in this long gives its processes up. */
const IDLE_MS = 15 * 60_000;

/** Processes that wait with a preamble loaded, by its key. The longest unused makes way for a new one. */
export class WarmPool {
  private readonly entries: Entry[] = [];
  private readonly uses = new LRUCache<string, number>({ max: 1000, ttl: IDLE_MS });
  /** Keys whose processes never expire, and go last. */
  readonly pinned = new Set<string>();
  private closed = false;

  constructor(private readonly capacity: number) {}

  get size(): number {
    return this.entries.length;
  }

  /** Notes a request for a preamble, and gives how many there have lately been. */
  use(key: string): number {
    const count = (this.uses.get(key) ?? 0) + 1;
    this.uses.set(key, count);
    return count;
  }

  count(key: string): number {
    return this.entries.filter((entry) => entry.key === key && entry.process.alive).length;
  }

  /** The process for this key that has waited longest, which is then the caller's. */
  take<T extends Warm>(key: string): T | undefined {
    for (;;) {
      const entry = this.entries.find((each) => each.key === key);
      if (!entry) return undefined;
      this.remove(entry);
      if (entry.process.alive) return entry.process as T;
      entry.process.close();
    }
  }

  /** `next` makes it the first to be taken for its key. */
  put(key: string, process: Warm, next = false): void {
    if (this.closed || !process.alive) return process.close();
    const entry: Entry = { key, process, expiry: undefined };
    if (!this.pinned.has(key)) entry.expiry = setTimeout(() => this.evict(entry), IDLE_MS).unref();
    const behind = next ? this.entries.filter((each) => each.key === key) : [];
    for (const each of behind) this.entries.splice(this.entries.indexOf(each), 1);
    this.entries.push(entry, ...behind);
    if (this.entries.length > this.capacity)
      this.evict(this.entries.find((each) => !this.pinned.has(each.key)) ?? this.entries[0]!);
  }

  /** Starts processes until `wanted` wait for this key. One that cannot start is left for a request to report. */
  fill(key: string, wanted: number, start: () => Warm): void {
    try {
      for (
        let missing = Math.min(wanted, this.capacity) - this.count(key);
        missing > 0 && !this.closed;
        missing--
      )
        this.put(key, start());
    } catch {
      // The request that needs it will meet the same fault.
    }
  }

  close(): void {
    this.closed = true;
    while (this.entries[0]) this.evict(this.entries[0]);
  }

  private remove(entry: Entry): void {
    clearTimeout(entry.expiry);
    this.entries.splice(this.entries.indexOf(entry), 1);
  }

  private evict(entry: Entry): void {
    this.remove(entry);
    entry.process.close();
  }
}
