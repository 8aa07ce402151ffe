import type { EntryKind, Store } from "./store.js";

/** Another process may change these at any time, so only the lowest layer has them. */
const CHANGING: ReadonlySet<EntryKind> = new Set(["failure"]);

/** A near store that keeps copies of what a far one holds. The far one is the truth. */
export class LayeredStore implements Store {
  private readonly arriving = new Map<string, { value: Buffer; landed: Promise<void> }>();

  constructor(
    private readonly near: Store,
    private readonly far: Store,
  ) {}

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    if (CHANGING.has(kind)) return this.far.get(kind, key);
    const arriving = this.arriving.get(kind + key);
    // A source is compiled beside its write. All else is an answer, and must be stored before it is given.
    if (arriving && kind === "source") return arriving.value;
    if (arriving) await arriving.landed.catch(() => undefined);
    const copy = await this.near.get(kind, key);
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
    const landed = this.far.put(kind, key, value).then(() => this.copy(kind, key, value));
    this.arriving.set(kind + key, { value, landed });
    await landed.finally(() => this.arriving.delete(kind + key));
  }

  async close(): Promise<void> {
    await Promise.all([this.near.close(), this.far.close()]);
  }

  /** Nobody waits for a copy, and one that cannot be kept only costs a later read from afar. */
  private copy(kind: EntryKind, key: string, value: Buffer): void {
    this.near.put(kind, key, value).catch(() => undefined);
  }
}
