/** Wires the store, the queue and a worker together. This folder alone sees both services and workers. */
import { join } from "node:path";
import type { Logger } from "pino";
import { Catalog } from "../../cache/catalog.js";
import { DiskStore } from "../../cache/disk.js";
import { LayeredStore } from "../../cache/layered.js";
import { MemoryStore } from "../../cache/memory.js";
import { Problem } from "../../model/problem.js";
import { TEMPLATES_DIR } from "../../workers/paths.js";
import type { CompileEvent } from "../../workers/worker.js";
import { Worker } from "../../workers/worker.js";
import { Batches } from "../batches/batches.js";
import { DiskBatches } from "../batches/disk.js";
import type { Config } from "../config.js";
import { Documents } from "../documents.js";
import { logCompile } from "../log.js";
import { Metrics } from "../metrics.js";
import { bounded } from "../queue-bound.js";
import { EmbeddedQueue, JOBS_AT_ONCE } from "../queue/embedded.js";
import { setupOf } from "../templates.js";

export interface Runtime {
  documents: Documents;
  batches: Batches;
  worker: Worker | undefined;
  metrics: Metrics;
  /** Waits up to `graceMs` for the jobs that run here, then stops all. */
  close(graceMs: number): Promise<void>;
}

export interface RuntimeOptions {
  /** Whether this process works on jobs. */
  worker: boolean;
  logger: Logger;
}

export async function openRuntime(
  config: Config,
  { worker: works, logger }: RuntimeOptions,
): Promise<Runtime> {
  if (!works && !config.redisUrl) {
    throw new Problem(
      "invalid_request",
      "An API without workers needs FIGTEX_REDIS_URL, to reach workers elsewhere.",
    );
  }
  const setup = setupOf(config, TEMPLATES_DIR);
  const { retentionMs } = config;
  const disk = new DiskStore(join(config.dataDir, "store"), {
    capBytes: config.diskCacheBytes,
    retentionMs,
    onError: (err) => logger.warn({ err }, "the store could not be tidied"),
  });
  const store = new LayeredStore(new MemoryStore(config.memoryCacheBytes, retentionMs), disk);
  const catalog = new Catalog(store);
  const queue = new EmbeddedQueue();
  const metrics = new Metrics();
  const onCompile = (event: CompileEvent): void => {
    logCompile(logger, event);
    metrics.compiled(event);
  };
  const worker = works
    ? await Worker.start({ catalog, settings: config.worker, setup, onCompile })
    : undefined;
  if (worker) await queue.consume(worker);
  const documents = new Documents(catalog, bounded(queue, config.queueLimit), setup);
  metrics.watch({ documents, disk, processes: () => worker?.processCounts() ?? {} });
  const storage = new DiskBatches(join(config.dataDir, "batches"), 1000 * config.batchRetentionSeconds);
  const batches = new Batches({ documents, storage, window: JOBS_AT_ONCE.batch, logger });
  return {
    documents,
    batches,
    metrics,
    worker,
    async close(graceMs) {
      await batches.stop();
      await queue.close(graceMs);
      await worker?.close();
      await store.close();
    },
  };
}
