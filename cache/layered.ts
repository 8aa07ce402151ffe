import type { EntryKind, Store } from "./store.js";

/** Another process may change these at any time, so only the lowest layer has them. */
const CHANGING: ReadonlySet<EntryKind> = new Set(["failure"]);

/** A near store that keeps copies of what a far one holds. The far one is the truth. */
export class LayeredStore implements Store {
  constructor(
    private readonly near: Store,
    private readonly far: Store,
  ) {}

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    if (CHANGING.has(kind)) return this.far.get(kind, key);
    const copy = await this.near.get(kind, key);
    if (copy) {
      this.far.touch?.(kind, key);
      return copy;
    }
    const value = await this.far.get(kind, key);
    if (value) await this.copy(kind, key, value);
    return value;
  }

  touch(kind: EntryKind, key: string): void {
    this.near.touch?.(kind, key);
    this.far.touch?.(kind, key);
  }

  async put(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    await this.far.put(kind, key, value);
    if (!CHANGING.has(kind)) await this.copy(kind, key, value);
  }

  async delete(kind: EntryKind, key: string): Promise<void> {
    await Promise.all([this.near.delete(kind, key), this.far.delete(kind, key)]);
  }

  async close(): Promise<void> {
    await Promise.all([this.near.close(), this.far.close()]);
  }

  /** A copy that cannot be kept only costs a later read from afar. */
  private copy(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    return this.near.put(kind, key, value).catch(() => undefined);
  }
}
