import type { EntryKind, Store } from "./store.js";

/** Another process may change these at any time, so only the lowest layer has them. */
const CHANGING: ReadonlySet<EntryKind> = new Set(["failure"]);

/** A near store that keeps copies of what a far one holds. The far one is the truth. */
export class LayeredStore implements Store {
  /** What is being written can be read already, so that work on it goes on beside the write. */
  private readonly arriving = new Map<string, Buffer>();

  constructor(
    private readonly near: Store,
    private readonly far: Store,
  ) {}

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    if (CHANGING.has(kind)) return this.far.get(kind, key);
    const copy = this.arriving.get(kind + key) ?? (await this.near.get(kind, key));
    if (copy) {
      this.far.touch?.(kind, key);
      return copy;
    }
    const value = await this.far.get(kind, key);
    if (value) this.copy(kind, key, value);
    return value;
  }

  touch(kind: EntryKind, key: string): void {
    this.near.touch?.(kind, key);
    this.far.touch?.(kind, key);
  }

  async put(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    if (CHANGING.has(kind)) return this.far.put(kind, key, value);
    this.arriving.set(kind + key, value);
    try {
      await this.far.put(kind, key, value);
      this.copy(kind, key, value);
    } finally {
      this.arriving.delete(kind + key);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.near.close(), this.far.close()]);
  }

  /** Nobody waits for a copy, and one that cannot be kept only costs a later read from afar. */
  private copy(kind: EntryKind, key: string, value: Buffer): void {
    this.near.put(kind, key, value).catch(() => undefined);
  }
}
