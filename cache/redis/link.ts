/** The connection to Redis that requests go through. It never waits for a Redis that is away. */
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { RedisOptions } from "ioredis";
import { Redis } from "ioredis";
import { Problem } from "../../model/problem.js";
import { STORE_FORMAT } from "../store.js";

/** Every key and channel starts with this and a colon. */
export const PREFIX = "figtex";

/** A Redis that answers nothing for this long counts as away. */
const SILENCE_MS = 4000;

const HELD_BACK_MS = 2500;

const FORMAT_KEY = `${PREFIX}:format`;

export type Warn = (message: string) => void;

function messageOf(error: unknown): string {
  const { message, previousErrors } = error as Error & { previousErrors?: Error[] };
  return previousErrors?.[0]?.message ?? message;
}

export function redisProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const message = messageOf(error);
  if (/\bOOM\b|\bMISCONF\b/.test(message)) {
    const hint = "Raise its maxmemory, free its disk, or set FIGTEX_RETENTION.";
    return new Problem("store_full", "Redis is full.", { hint }, error);
  }
  if (/^(NOAUTH|WRONGPASS|NOPERM)\b/.test(message)) {
    const hint = "Check the user and the password in FIGTEX_REDIS_URL.";
    return new Problem("unavailable", "Redis refuses this service's credentials.", { hint }, error);
  }
  const hint = "Try again shortly. If it lasts, check the Redis that FIGTEX_REDIS_URL names.";
  return new Problem("unavailable", "Redis cannot be reached.", { hint }, error);
}

/** What would lose work, from the text of INFO, which hosted services allow where they forbid CONFIG. */
function dangersIn(info: string): string[] {
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? "noeviction";
  return [
    policy !== "noeviction" &&
      `Redis has the eviction policy ${policy}, so it may drop jobs and documents. Set maxmemory-policy to noeviction.`,
    /^aof_enabled:0/m.test(info) &&
      "Redis has no append-only file, so it loses accepted work if it is killed. Set appendonly to yes.",
  ].filter((danger) => danger !== false);
}

export class RedisLink {
  /** For libraries. Everything else goes through `use`. */
  readonly client: Redis;
  private readonly connections: Redis[] = [];
  private readonly listeners: (() => void)[] = [];
  private readonly warned = new Set<string>();
  /** Why Redis cannot be used now. */
  private fault: Problem | undefined = redisProblem(new Error("Not connected yet"));
  /** A fault that waiting will not mend. */
  private refusal: Problem | undefined;
  private checked = Promise.resolve();
  private closed = false;

  private constructor(
    private readonly url: string,
    private readonly warn: Warn,
  ) {
    this.client = this.connect({
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      socketTimeout: SILENCE_MS,
    });
    this.client.on("ready", () => (this.checked = this.check()));
    this.client.on("close", () => this.lose(this.fault ?? new Error("The connection closed")));
    this.client.on("error", (error) => {
      if (/^(NOAUTH|WRONGPASS)\b/.test(error.message)) this.refusal = redisProblem(error);
      this.lose(error);
    });
  }

  /** Goes on without a Redis that is away, but refuses, untouched, one that a later release wrote to. */
  static async open(url: string, warn: Warn): Promise<RedisLink> {
    const link = new RedisLink(url, warn);
    await once(link.client, "ready", { signal: AbortSignal.timeout(SILENCE_MS) }).catch(() => undefined);
    await link.checked;
    if (!link.refusal) return link;
    link.close();
    throw link.refusal;
  }

  get up(): boolean {
    return this.fault === undefined;
  }

  /** Rejects with a Problem, and at once if Redis is away. */
  async use<T>(work: (redis: Redis) => Promise<T>): Promise<T> {
    if (this.fault) throw this.fault;
    // Commands that are asked for together leave in one write, which wakes Redis once.
    const { stream } = this.client;
    stream.cork();
    process.nextTick(() => stream.uncork());
    try {
      return await work(this.client);
    } catch (error) {
      throw redisProblem(error);
    }
  }

  /**
   * Resolves once what was written would survive a killed Redis. While a sync of its append-only file is
   * under way, Redis acknowledges writes that it holds back, for two seconds at most.
   */
  async persisted(): Promise<void> {
    for (const end = Date.now() + HELD_BACK_MS; Date.now() < end; await sleep(5)) {
      const info = await this.use((redis) => redis.info("persistence"));
      if (!/^aof_pending_bio_fsync:[1-9]/m.test(info) || /^aof_buffer_length:0/m.test(info)) return;
    }
  }

  /** `listener` is called each time that Redis is back, perhaps without some of what it had. */
  onReturn(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** A further connection, which closes with this one. Unless told otherwise, its commands wait for Redis. */
  connect(options: RedisOptions = {}): Redis {
    const connection = new Redis(this.url, {
      connectTimeout: SILENCE_MS,
      retryStrategy: (times) => Math.min(50 * times, 500),
      // After a failover the old primary only reads; connecting again finds the new one.
      reconnectOnError: ({ message }) => message.startsWith("READONLY"),
      maxRetriesPerRequest: null,
      keepAlive: 10_000,
      disconnectTimeout: 100,
      ...options,
    } as Omit<RedisOptions, "replyMapping">);
    this.connections.push(connection);
    // Each of BullMQ's queues adds listeners to the connection that it shares.
    return connection.on("error", () => undefined).setMaxListeners(1000);
  }

  close(): void {
    this.closed = true;
    for (const connection of this.connections) connection.disconnect();
  }

  private async check(): Promise<void> {
    try {
      const [format, info] = await Promise.all([this.client.get(FORMAT_KEY), this.client.info()]);
      if (format !== null && !(Number(format) <= STORE_FORMAT)) {
        const detail = `The store in Redis has format ${format}, which is newer than the format ${STORE_FORMAT} of this release.`;
        const hint = "Upgrade figtex, or point FIGTEX_REDIS_URL at another database.";
        throw (this.refusal = new Problem("unavailable", detail, { hint }));
      }
      // A full Redis can still be read.
      if (format === null) await this.client.setnx(FORMAT_KEY, STORE_FORMAT).catch(() => undefined);
      for (const danger of dangersIn(info)) this.warnOnce(danger);
      if (this.warned.delete(this.fault?.message ?? "")) this.warn("Redis is back.");
      this.fault = this.refusal = undefined;
      for (const listener of this.listeners) listener();
    } catch (error) {
      this.lose(error);
      // Connecting again brings the next check.
      setTimeout(() => this.closed || this.up || this.client.disconnect(true), 1000).unref();
    }
  }

  private lose(error: unknown): void {
    this.fault = redisProblem(error);
    if (!this.closed) this.warnOnce(this.fault.message);
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.warn(message);
    this.warned.add(message);
  }
}
