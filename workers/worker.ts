import type { Catalog } from "../cache/catalog.js";
import type { Document } from "../model/documents/index.js";
import { normalise } from "../model/documents/index.js";
import type { Capabilities, EngineName } from "../model/engines.js";
import { ENGINE_NAMES } from "../model/engines.js";
import type { Consumer, Job } from "../model/job.js";
import type { WorkerSettings } from "../model/settings.js";
import { createEngines } from "./engines/index.js";
import type { JobsOptions, Means } from "./jobs.js";
import { Jobs } from "./jobs.js";
import { Probes } from "./probes.js";
import { Gate } from "./process/gate.js";
import { Launcher } from "./process/launcher.js";
import { TaskPool } from "./tasks/pool.js";
import type { Workshop } from "./workshop.js";

export interface WorkerOptions extends JobsOptions {
  settings: WorkerSettings;
}

/** Takes jobs, and owns the engines and processes that they are done with. */
export class Worker implements Consumer {
  private readonly means: Means;
  private readonly jobs: Jobs;
  private readonly probes: Probes;

  private constructor(
    private readonly options: WorkerOptions,
    private readonly workshop: Workshop,
  ) {
    this.means = {
      engines: createEngines(workshop),
      tasks: workshop.tasks,
      capabilities: (awaited) => this.capabilities(awaited),
    };
    this.jobs = new Jobs(options, this.means);
    this.probes = new Probes((input) => this.probe(input), options.settings.enginesOff);
  }

  static async start(options: WorkerOptions): Promise<Worker> {
    const { settings } = options;
    const launcher = await Launcher.open(settings);
    const tasks = new TaskPool(launcher, settings);
    return new Worker(options, { settings, launcher, tasks, programs: new Gate(settings.processes) });
  }

  /**
   * Checks every engine and starts processes ahead. Without it, each is checked when first needed. `rehearse` runs
   * once the engines that most requests need are there.
   */
  async warmUp(rehearse: () => Promise<unknown>): Promise<Capabilities> {
    await this.probes.checkAll(() => this.workshop.tasks.warmUp().then(rehearse));
    return this.capabilities();
  }

  /** The same engines with another store and no reports, for work that must leave no trace. */
  understudy(catalog: Catalog): Consumer {
    return new Jobs({ catalog, setup: this.options.setup }, this.means);
  }

  async capabilities(awaited?: readonly EngineName[]): Promise<Capabilities> {
    const sandbox = this.workshop.launcher.confined ? "bubblewrap" : "none";
    return { engines: await this.probes.statuses(awaited), sandbox };
  }

  /** The processes that are kept running, for metrics. */
  processCounts(): { tex: number; tasks: number } {
    return { tex: this.means.engines.tex.warm, tasks: this.workshop.tasks.size };
  }

  run(job: Job): Promise<void> {
    return this.jobs.run(job);
  }

  /** Lets the program end while engines wait. The function returned stops them at once. */
  unref(): () => void {
    return this.workshop.launcher.unref();
  }

  async close(): Promise<void> {
    this.means.engines.tex.close();
    this.workshop.tasks.close();
    await this.workshop.launcher.close();
  }

  private async probe(input: unknown): Promise<string> {
    const { document } = normalise(input, { ...this.options.setup, engines: new Set(ENGINE_NAMES) });
    const commission = { ...this.jobs.commission({ priority: "interactive", depth: 0 }), probe: true };
    return (await this.means.engines.compile(document as Document, commission)).log;
  }
}
