import type { EntryKind, Store } from "./store.js";

/** Long enough for the request that brought an entry to be answered. */
const DELAY_MS = 100;

/**
 * For copies of what is safe elsewhere. They can be read at once and are written a moment later, since the write would
 * take a core from the request that they came with.
 */
export class DelayedStore implements Store {
  private readonly waiting = new Map<string, [EntryKind, string, Buffer]>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly store: Store) {}

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    return this.waiting.get(kind + key)?.[2] ?? this.store.get(kind, key);
  }

  touch(kind: EntryKind, key: string): void {
    this.store.touch?.(kind, key);
  }

  async put(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    this.waiting.set(kind + key, [kind, key, value]);
    this.timer ??= setTimeout(() => void this.write(), DELAY_MS);
  }

  async close(): Promise<void> {
    await this.write();
    await this.store.close();
  }

  private write(): Promise<unknown> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const writes = Array.from(this.waiting.values(), (entry) => this.store.put(...entry));
    this.waiting.clear();
    return Promise.allSettled(writes);
  }
}
