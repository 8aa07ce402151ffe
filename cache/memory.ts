import { LRUCache } from "lru-cache";
import type { EntryKind, Store } from "./store.js";

/** What an entry costs beside its bytes. */
const OVERHEAD = 300;

/** The most recently used entries, within a size. */
export class MemoryStore implements Store {
  private readonly entries: LRUCache<string, Buffer>;

  /** A copy that was not used for `retentionMs` is dropped, since the entry behind it may have been. */
  constructor(maxBytes: number, retentionMs?: number) {
    this.entries = new LRUCache({
      maxSize: maxBytes,
      maxEntrySize: Math.ceil(maxBytes / 4),
      ...(retentionMs && { ttl: Math.ceil(retentionMs), updateAgeOnGet: true }),
      sizeCalculation: (value) => value.length + OVERHEAD,
    });
  }

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    return this.entries.get(kind + key);
  }

  async put(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    // A slice would keep the whole of a shared allocation alive.
    const own =
      value.buffer.byteLength > value.length + OVERHEAD ? Buffer.from(new Uint8Array(value).buffer) : value;
    this.entries.set(kind + key, own);
  }

  async close(): Promise<void> {
    this.entries.clear();
  }
}
