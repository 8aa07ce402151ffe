/** What a runtime stands on: a queue, and the stores that go with it. */
import { join } from "node:path";
import type { Store } from "../../cache/store.js";
import { DiskBatches } from "../batches/disk.js";
import type { BatchStorage } from "../batches/storage.js";
import type { Config } from "../config/index.js";
import { EmbeddedQueue, JOBS_AT_ONCE } from "../queue/embedded.js";
import type { Queue } from "../queue/queue.js";

export interface Infrastructure {
  queue: Queue;
  stores: { api: Store; worker: Store };
  batches: { storage: BatchStorage; window: number };
  close(): Promise<void>;
}

/** One process on its own: `local` is the whole store. */
export function embeddedInfrastructure(config: Config, local: Store): Infrastructure {
  const storage = new DiskBatches(join(config.dataDir, "batches"), config.batches.retentionMs);
  return {
    queue: new EmbeddedQueue(),
    stores: { api: local, worker: local },
    batches: { storage, window: config.batches.window ?? JOBS_AT_ONCE.batch },
    close: () => local.close(),
  };
}
