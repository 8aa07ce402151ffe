/** Wires the store, the queue and a worker together. This folder alone sees both services and workers. */
import { join } from "node:path";
import type { Logger } from "pino";
import { Catalog } from "../../cache/catalog.js";
import { DiskStore } from "../../cache/disk/store.js";
import { LayeredStore } from "../../cache/layered.js";
import { MemoryStore } from "../../cache/memory.js";
import type { Capabilities } from "../../model/engines.js";
import type { CompileEvent } from "../../model/job.js";
import { Problem } from "../../model/problem.js";
import { TEMPLATES_DIR } from "../../workers/paths.js";
import { Worker } from "../../workers/worker.js";
import { Batches } from "../batches/batches.js";
import type { Config } from "../config/index.js";
import { Documents } from "../documents.js";
import { logCompile } from "../log.js";
import { Metrics } from "../metrics.js";
import { bounded } from "../queue/bounded.js";
import { withRightOfWay } from "../queue/right-of-way.js";
import { setupOf } from "../config/templates.js";
import { embeddedInfrastructure } from "./infrastructure.js";
import { rehearse } from "./rehearsal.js";

export interface Runtime {
  documents: Documents;
  batches: Batches;
  worker: Worker | undefined;
  metrics: Metrics;
  /** Does ahead what the first requests would wait for. Resolves with what the worker here can do, if there is one. */
  warmUp(): Promise<Capabilities | undefined>;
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
  const local = new LayeredStore(new MemoryStore(config.memoryCacheBytes, retentionMs), disk);
  const infrastructure = config.redisUrl
    ? await (await import("./cluster.js")).clusterInfrastructure(config, local, logger)
    : embeddedInfrastructure(config, local);
  const { queue, stores } = infrastructure;
  const metrics = new Metrics();
  const onCompile = (event: CompileEvent): void => {
    logCompile(logger, event);
    metrics.compiled(event);
  };
  let worker: Worker | undefined;
  try {
    if (works)
      worker = await Worker.start({
        catalog: new Catalog(stores.worker),
        settings: config.worker,
        setup,
        onCompile,
      });
  } catch (error) {
    await infrastructure.close();
    throw error;
  }
  if (worker) await queue.consume(withRightOfWay(worker));
  const documents = new Documents(new Catalog(stores.api), bounded(queue, config.queueLimit), setup);
  metrics.watch({ documents, disk, processes: () => worker?.processCounts() ?? {} });
  const batches = new Batches({ documents, ...infrastructure.batches, logger });
  const closing = new AbortController();
  return {
    documents,
    batches,
    metrics,
    worker,
    async warmUp() {
      const [capabilities] = await Promise.all([
        worker?.warmUp(async () => config.rehearsal && rehearse(worker, setup, closing.signal)),
        disk.makeFolders(),
      ]);
      return capabilities;
    },
    async close(graceMs) {
      closing.abort();
      await batches.stop();
      await queue.close(graceMs);
      await worker?.close();
      await infrastructure.close();
    },
  };
}
