/**
 * Batches in Redis: the hashes figtex:batch:ID (the record and its counts), …:outcomes and, until the batch ends,
 * …:documents, beside …:lease and the set figtex:batches of those that have not ended.
 */
import { randomUUID } from "node:crypto";
import type { RedisLink } from "../../cache/redis/link.js";
import { PREFIX } from "../../cache/redis/link.js";
import type { BatchRecord, BatchStorage, Outcome, Tally } from "./storage.js";
import { LEASE_MS, readRecord } from "./storage.js";

const UNFINISHED = `${PREFIX}:batches`;

/** Every script starts with these, and is given the id, the time to keep, then arguments of its own. */
const COMMON = `
local batch, outcomes, documents, lease, unfinished = unpack(KEYS)
local function over()
  local total, done, failed, cancelled = unpack(redis.call("HMGET", batch, "total", "done", "failed", "cancelled"))
  return not total or cancelled or (done or 0) + (failed or 0) >= tonumber(total)
end
local function finish()
  redis.call("UNLINK", documents, lease)
  if redis.call("SREM", unfinished, ARGV[1]) == 0 then return 0 end
  redis.call("PEXPIRE", batch, ARGV[2])
  redis.call("PEXPIRE", outcomes, ARGV[2])
  return 0
end
if over() then return finish() end
`;

const SETTLE = `
for at = 3, #ARGV, 3 do
  if redis.call("HSETNX", outcomes, ARGV[at], ARGV[at + 2]) == 1 then redis.call("HINCRBY", batch, ARGV[at + 1], 1) end
end
if over() then finish() end`;

/** Deleting comes first: Redis lets a script that has begun to write go on, so a full one can be relieved. */
const CANCEL = `
finish()
redis.call("HSET", batch, "cancelled", 1)`;

const CLAIM = `
if (redis.call("GET", lease) or ARGV[3]) ~= ARGV[3] then return 0 end
redis.call("SET", lease, ARGV[3], "PX", ${LEASE_MS})
redis.call("HSETNX", batch, "started", 1)
return 1`;

const RELEASE = `if redis.call("GET", lease) == ARGV[3] then redis.call("DEL", lease) end`;

/** Outcomes in one script, which holds up all of Redis while it runs. */
const A_SCRIPT = 500;

function keyOf(id: string, part?: "outcomes" | "documents" | "lease"): string {
  return `${PREFIX}:batch:${id}${part ? `:${part}` : ""}`;
}

export class RedisBatches implements BatchStorage {
  private readonly token = randomUUID();

  /** A batch expires `keepMs` after it ends. */
  constructor(
    private readonly link: RedisLink,
    private readonly keepMs: number,
  ) {}

  async create(record: BatchRecord, parts: Buffer[]): Promise<void> {
    const { id, total } = record;
    await this.link.use(async (redis) => {
      const all = redis.multi().hset(keyOf(id), { record: JSON.stringify(record), total });
      parts.forEach((part, index) => all.hset(keyOf(id, "documents"), index, part));
      const replies = await all.sadd(UNFINISHED, id).exec();
      const error = replies?.find(([each]) => each)?.[0];
      if (error) throw error;
    });
    await this.link.persisted();
  }

  async record(id: string): Promise<BatchRecord | undefined> {
    const json = await this.link.use((redis) => redis.hget(keyOf(id), "record"));
    return json === null ? undefined : readRecord(json);
  }

  async tally(id: string): Promise<Tally | undefined> {
    const [total, done, failed, started, cancelled] = await this.link.use((redis) =>
      redis.hmget(keyOf(id), "total", "done", "failed", "started", "cancelled"),
    );
    if (total === null) return undefined;
    const counts = { total: Number(total), done: Number(done), failed: Number(failed) };
    return { ...counts, started: started !== null, cancelled: cancelled !== null };
  }

  async part({ id }: BatchRecord, index: number): Promise<Buffer | undefined> {
    return (
      (await this.link.use((redis) => redis.hgetBuffer(keyOf(id, "documents"), `${index}`))) ?? undefined
    );
  }

  async outcomes(id: string, from: number, count: number): Promise<(Outcome | undefined)[]> {
    const indexes = Array.from({ length: count }, (_, at) => `${from + at}`);
    const found = await this.link.use((redis) => redis.hmget(keyOf(id, "outcomes"), ...indexes));
    return found.map((json) => (json === null ? undefined : (JSON.parse(json) as Outcome)));
  }

  async settle(id: string, outcomes: [number, Outcome][]): Promise<void> {
    for (let from = 0; from < outcomes.length; from += A_SCRIPT) {
      const given = outcomes
        .slice(from, from + A_SCRIPT)
        .flatMap(([index, outcome]) => [
          index,
          "error" in outcome ? "failed" : "done",
          JSON.stringify(outcome),
        ]);
      await this.run(SETTLE, id, given);
    }
  }

  async cancel(id: string): Promise<void> {
    await this.run(CANCEL, id);
  }

  unfinished(): Promise<string[]> {
    return this.link.use((redis) => redis.smembers(UNFINISHED));
  }

  async claim(id: string): Promise<boolean> {
    return (await this.run(CLAIM, id, [this.token])) === 1;
  }

  async release(id: string): Promise<void> {
    await this.run(RELEASE, id, [this.token]);
  }

  private run(script: string, id: string, own: (string | number)[] = []): Promise<unknown> {
    const keys = [keyOf(id), keyOf(id, "outcomes"), keyOf(id, "documents"), keyOf(id, "lease"), UNFINISHED];
    return this.link.use((redis) =>
      redis.eval(COMMON + script, keys.length, ...keys, id, Math.ceil(this.keepMs), ...own),
    );
  }
}
