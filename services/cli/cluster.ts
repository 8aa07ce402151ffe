/** The back end of a process in a cluster. It is loaded only then, since its libraries take time to load. */
import type { Logger } from "pino";
import { Catalog } from "../../cache/catalog.js";
import { DelayedStore } from "../../cache/delayed.js";
import { MemoryStore } from "../../cache/memory.js";
import { ApiStore, WorkerStore } from "../../cache/redis/copies.js";
import { RedisLink } from "../../cache/redis/link.js";
import { RedisStore } from "../../cache/redis/store.js";
import type { Store } from "../../cache/store.js";
import { RedisBatches } from "../batches/redis.js";
import type { Config } from "../config/index.js";
import { BullQueue } from "../queue/bullmq/queue.js";
import type { Infrastructure } from "./infrastructure.js";

/** Enough for a few workers to fill their shared runs. */
const BATCH_WINDOW = 256;

/** Redis is the store, and `local` holds the API's copies. */
export async function clusterInfrastructure(
  config: Config,
  local: Store,
  logger: Logger,
): Promise<Infrastructure> {
  const { redisUrl, redisRenditionMs: renditionMs, retentionMs, batches } = config;
  const link = await RedisLink.open(redisUrl!, (message) => logger.warn(message));
  const shared = new RedisStore(link, { renditionMs, retentionMs });
  const api = new ApiStore(new DelayedStore(local), shared);
  link.onReturn(() => api.doubt());
  // A worker seldom reads an entry twice, so it keeps few copies, and none on disk.
  const worker = new WorkerStore(
    new MemoryStore(Math.ceil(config.memoryCacheBytes / 4), retentionMs),
    shared,
  );
  const queue = new BullQueue(link, {
    restore: (hash) => api.restore(hash),
    giveUp: (hash, problem) => new Catalog(shared).putFailure(hash, { problem, log: "" }),
  });
  return {
    queue,
    stores: { api, worker },
    batches: { storage: new RedisBatches(link, batches.retentionMs), window: batches.window ?? BATCH_WINDOW },
    async close() {
      link.close();
      await Promise.all([api.close(), worker.close()]);
    },
  };
}
