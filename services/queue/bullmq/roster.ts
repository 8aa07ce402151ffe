/** Which workers there are and what each can do: announced in Redis, and known here from memory. */
import type { RedisLink } from "../../../cache/redis/link.js";
import { PREFIX } from "../../../cache/redis/link.js";
import type { Capabilities, EngineName, EngineStatus } from "../../../model/engines.js";
import { ENGINE_NAMES, engineUnavailable } from "../../../model/engines.js";
import { Problem } from "../../../model/problem.js";
import { covers } from "./routes.js";

/** A worker that has not announced itself for this long is taken to be gone. */
export const PRESENCE_MS = 10_000;

/** A hash from a worker's id to "UNTIL CAPABILITIES". The time is Redis's, so clocks need not agree. */
const WORKERS_KEY = `${PREFIX}:workers`;

const NOW = `local time = redis.call("TIME") local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const ANNOUNCE = `${NOW}
redis.call("HSET", KEYS[1], ARGV[1], string.format("%.0f %s", now + ARGV[2], ARGV[3]))`;

/** The live workers, or failing that the last one to go, whose entry alone is kept. */
const READ = `${NOW}
local entries, live, gone = redis.call("HGETALL", KEYS[1]), {}, {}
for at = 1, #entries, 2 do
  local ends, json = string.match(entries[at + 1], "^(%d+) (.*)")
  if tonumber(ends) > now then table.insert(live, json) else table.insert(gone, {tonumber(ends), entries[at], json}) end
end
table.sort(gone, function(a, b) return a[1] > b[1] end)
for at = #live > 0 and 1 or 2, #gone do redis.call("HDEL", KEYS[1], gone[at][2]) end
return {live, #live == 0 and gone[1] and {gone[1][3]} or {}}`;

/** With `ms` 0, the worker is gone but its engines are remembered. */
export async function announce(
  link: RedisLink,
  { id, capabilities, ms }: { id: string; capabilities: Capabilities; ms: number },
): Promise<void> {
  await link.use((redis) => redis.eval(ANNOUNCE, 1, WORKERS_KEY, id, ms, JSON.stringify(capabilities)));
}

/** The best that any worker says of an engine: it works, it may work, or why it does not. */
function bestOf(name: EngineName, workers: Capabilities[]): EngineStatus {
  const all = workers.flatMap(({ engines }) => engines.filter((engine) => engine.name === name));
  const working = all.filter(({ available }) => available);
  return working.find(({ checking }) => !checking) ?? working[0] ?? all[0] ?? { name, available: false };
}

/** Before any worker has been heard of, every engine is assumed, so that work waits for the first. */
function merge(workers: Capabilities[]): Capabilities {
  const unheard = workers.length === 0;
  return {
    engines: ENGINE_NAMES.map((name) => (unheard ? { name, available: true } : bestOf(name, workers))),
    sandbox: !unheard && workers.every(({ sandbox }) => sandbox === "bubblewrap") ? "bubblewrap" : "none",
  };
}

/** No check will end while its worker is out of reach, so none is waited for. */
function unchecked({ engines, sandbox }: Capabilities): Capabilities {
  return {
    engines: engines.map((each) => (each.checking ? { name: each.name, available: true } : each)),
    sandbox,
  };
}

export class Roster {
  /** What the live workers can do between them; while there is none, what the last could. */
  capabilities = merge([]);
  private live: Capabilities[] = [];

  constructor(private readonly link: RedisLink) {}

  async refresh(): Promise<void> {
    try {
      const reply = (await this.link.use((redis) => redis.eval(READ, 1, WORKERS_KEY))) as string[][];
      const [live = [], last = []] = reply.map((list) =>
        [...new Set(list)].map((json) => JSON.parse(json) as Capabilities),
      );
      this.live = live;
      if (live.length > 0) this.capabilities = merge(live);
      else this.capabilities = unchecked(last.length > 0 ? merge(last) : this.capabilities);
    } catch {
      this.live = [];
      this.capabilities = unchecked(this.capabilities);
    }
  }

  /** Why no live worker can do a job with these needs. While there is none, any job may wait for one. */
  obstacle(needs: readonly EngineName[]): Problem | undefined {
    if (this.live.length === 0 || this.live.some((worker) => covers(worker, needs))) return undefined;
    const missing = this.capabilities.engines.find(
      ({ name, available }) => !available && needs.includes(name),
    );
    if (missing) return engineUnavailable(missing.name, { hint: missing.hint });
    const detail = `This document needs ${needs.join(" and ")}, which no one worker has together.`;
    return new Problem("engine_unavailable", detail, {
      hint: "Post its parts first and refer to them as {hash}, or give one worker all these engines.",
    });
  }
}
