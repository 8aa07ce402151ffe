import { LRUCache } from "lru-cache";
import type { RedisLink } from "./link.js";
import { PREFIX } from "./link.js";
import type { EntryKind, Store } from "../store.js";
import { DOCUMENT_KINDS } from "../store.js";

/** Redis must never evict, so what is only cache leaves by expiring. */
export interface Lifetimes {
  /** From its making. */
  renditionMs: number;
  /** A document's, from its last use. Unset: for good. */
  retentionMs: number | undefined;
}

/** Longer than any reader heeds a failure. */
const FAILURE_MS = 120_000;

/** A Redis that is nearly full refuses a large drawing and takes the small handle behind it, which must not land alone. */
const BESIDE = `if redis.call("EXISTS", KEYS[2]) == 1 then redis.call("SET", KEYS[1], unpack(ARGV)) end`;

function keyOf(kind: EntryKind, key: string): string {
  return `${PREFIX}:${kind}:${key}`;
}

/** The store that a cluster shares: a string for each entry. */
export class RedisStore implements Store {
  /** The documents whose expiry was put off lately. */
  private readonly renewed: LRUCache<string, true> | undefined;

  constructor(
    private readonly link: RedisLink,
    private readonly lifetimes: Lifetimes,
  ) {
    const { retentionMs } = lifetimes;
    if (retentionMs) this.renewed = new LRUCache({ max: 20_000, ttl: Math.ceil(retentionMs / 10) });
  }

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    const value = await this.link.use((redis) => redis.getBuffer(keyOf(kind, key)));
    if (value) this.touch(kind, key);
    return value ?? undefined;
  }

  async has(kind: EntryKind, key: string): Promise<boolean> {
    return (await this.link.use((redis) => redis.exists(keyOf(kind, key)))) > 0;
  }

  async put(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    const ms = this.lifetimeOf(kind);
    const name = keyOf(kind, key);
    await this.link.use((redis) => {
      if (kind === "handle")
        return redis.eval(BESIDE, 2, name, keyOf("drawing", key), value, ...(ms ? ["PX", ms] : []));
      return ms ? redis.set(name, value, "PX", ms) : redis.set(name, value);
    });
  }

  touch(kind: EntryKind, key: string): void {
    if (!this.renewed || !DOCUMENT_KINDS.includes(kind) || !this.link.up || this.renewed.has(key)) return;
    this.renewed.set(key, true);
    this.link
      .use((redis) =>
        Promise.all(DOCUMENT_KINDS.map((each) => redis.pexpire(keyOf(each, key), this.lifetimeOf(each)!))),
      )
      .catch(() => this.renewed?.delete(key));
  }

  /** The link is its opener's to close. */
  async close(): Promise<void> {}

  private lifetimeOf(kind: EntryKind): number | undefined {
    const { renditionMs, retentionMs } = this.lifetimes;
    if (kind === "failure") return FAILURE_MS;
    if (kind === "rendition") return Math.ceil(Math.min(renditionMs, retentionMs ?? Infinity));
    // A use may go untold for a tenth of the time.
    return retentionMs && Math.ceil(1.1 * retentionMs);
  }
}
