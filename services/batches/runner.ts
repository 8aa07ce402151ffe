/** Finds the batches that nobody is running, be they new or left by a process that died, and runs them. */
import pLimit from "p-limit";
import type { Logger } from "pino";
import { Chore } from "../../cache/chore.js";
import { Problem } from "../../model/problem.js";
import { Absences } from "./absences.js";
import type { RunContext } from "./run.js";
import { Run } from "./run.js";

const SEARCH_MS = 1000;

/** Further batches stay `queued`, for this process or another to take later. */
const BATCHES_AT_ONCE = 32;

const LOG_EVERY_MS = 10_000;

export interface RunnerOptions extends Pick<RunContext, "documents" | "storage" | "onChange"> {
  /** How many documents this process has in flight, over all its batches. */
  window: number;
  logger: Logger;
}

export class Runner {
  private readonly context: RunContext;
  private readonly taken = new Map<string, Promise<void>>();
  private readonly runs = new Map<string, Run>();
  private readonly backlog = new Set<string>();
  private readonly searcher: Chore = new Chore(
    () => this.search(),
    (error) => {
      this.log(Problem.from(error));
      this.searcher.ask(SEARCH_MS);
    },
  );
  private unwatch: (() => void) | undefined;
  private stopped = false;
  private nextLog = 0;

  constructor(private readonly options: RunnerOptions) {
    const absences = new Absences();
    this.context = {
      ...options,
      window: pLimit(options.window),
      isEngineAway: async () => absences.observe(await options.documents.queue.capabilities()),
      onFault: (fault) => this.log(fault),
    };
  }

  /** Looks for work from now on. */
  start(): void {
    void this.searcher.run();
  }

  offer(id: string): void {
    if (this.stopped || this.taken.has(id)) return;
    if (this.taken.size >= BATCHES_AT_ONCE) return void this.backlog.add(id);
    this.backlog.delete(id);
    const work = this.run(id)
      .catch((error) => this.log(Problem.from(error)))
      .finally(() => {
        this.taken.delete(id);
        const [next] = this.backlog;
        if (next) this.offer(next);
      });
    this.taken.set(id, work);
  }

  /** Stops work on a batch, and resolves once what was done is written. */
  async drop(id: string): Promise<void> {
    this.runs.get(id)?.stop();
    if (this.runs.has(id)) await this.taken.get(id);
  }

  /** Writes what is done and gives up the claims, so that another process can go on at once. */
  async stop(): Promise<void> {
    this.stopped = true;
    this.unwatch?.();
    void this.searcher.stop();
    for (const run of this.runs.values()) run.stop();
    await Promise.all(this.taken.values());
  }

  /** A batch that another process runs may lose it at any time. With none, an idle service has nothing to do. */
  private async search(): Promise<void> {
    // Watched anew each time, since what was watched may have been removed and made again.
    this.unwatch?.();
    this.unwatch = this.options.storage.watch?.(() => this.searcher.ask(SEARCH_MS));
    // Asking about the engines is also what notes the ones that are there.
    const [ids] = await Promise.all([this.options.storage.unfinished(), this.context.isEngineAway()]);
    for (const id of ids) this.offer(id);
    if (ids.length > 0 || !this.unwatch) this.searcher.ask(SEARCH_MS);
  }

  private async run(id: string): Promise<void> {
    const { storage, onChange } = this.options;
    const record = await storage.record(id);
    if (!record || !(await storage.claim(id))) return;
    try {
      if (this.stopped) return;
      const run = new Run(record, this.context);
      this.runs.set(id, run);
      onChange(id);
      await run.complete();
    } finally {
      this.runs.delete(id);
      await storage.release(id);
    }
  }

  /** One outage fails every document in flight, so few faults are logged. */
  private log({ code, cause }: Problem): void {
    if (this.stopped || Date.now() < this.nextLog) return;
    this.nextLog = Date.now() + LOG_EVERY_MS;
    this.options.logger.warn({ code, err: cause }, "batch work met a fault and will be tried again");
  }
}
