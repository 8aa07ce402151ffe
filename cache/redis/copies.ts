/** Local copies over the store in Redis. A copy can outlive its original, since Redis can be emptied or replaced. */
import { LRUCache } from "lru-cache";
import { LayeredStore } from "../layered.js";
import { referencesIn } from "../references.js";
import type { RedisStore } from "./store.js";
import type { EntryKind, Store } from "../store.js";

const CHECK_EVERY_MS = 60_000;

/** An API's view: copies answer, and the sources among them are given back to a Redis that lacks them. */
export class ApiStore extends LayeredStore {
  private readonly checked = new LRUCache<string, true>({ max: 20_000, ttl: CHECK_EVERY_MS });

  constructor(
    private readonly copies: Store,
    private readonly shared: RedisStore,
  ) {
    super(copies, shared);
  }

  /** Nobody waits for the check, so a hit stays a hit while Redis is away. */
  override async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    const value = await super.get(kind, key);
    if (value && kind === "source" && !this.checked.has(key)) {
      this.checked.set(key, true);
      this.restore(key).catch(() => undefined);
    }
    return value;
  }

  /** Sees to it that Redis has a source and all that it refers to. False if there is a copy of none. */
  async restore(hash: string): Promise<boolean> {
    let known = false;
    const hashes = new Set([hash]);
    for (const each of hashes) {
      const source = await this.copies.get("source", each);
      if (!source) continue;
      known = true;
      if (!(await this.shared.has("source", each))) await this.shared.put("source", each, source);
      for (const inner of referencesIn(source)) hashes.add(inner);
    }
    return known;
  }

  /** Has every source checked again at its next use. */
  doubt(): void {
    this.checked.clear();
  }
}

/** A worker's view: a document is compiled only if Redis has its handle, since that is where APIs look. */
export class WorkerStore extends LayeredStore {
  constructor(
    copies: Store,
    private readonly shared: RedisStore,
  ) {
    super(copies, shared);
  }

  override get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    return kind === "handle" ? this.shared.get(kind, key) : super.get(kind, key);
  }
}
