import type { Priority } from "../../model/job.js";
import type { WorkerSettings } from "../../model/settings.js";
import { Gate } from "../process/gate.js";
import type { Launcher } from "../process/launcher.js";
import type { TaskContext } from "./context.js";
import { Runner } from "./runner.js";
import type { TaskInput, TaskName, TaskResult } from "./table.js";

/** Idle processes beyond the first are let go after this long. */
const IDLE_MS = 30_000;

export interface TaskOptions {
  priority: Priority;
  /** For tasks that hold other documents. */
  typeset?: TaskContext["typeset"];
  /** How deep the document is nested in others that are being compiled. */
  depth?: number;
}

const noNesting: TaskContext["typeset"] = () => Promise.reject(new Error("This task holds no documents"));

/** The confined Node processes, and who gets one. */
export class TaskPool {
  /** The last one is the most recently used, and so has the most modules loaded. */
  private readonly idle: Runner[] = [];
  private readonly gates = new Map<string, Gate>();
  private readonly sweeper: NodeJS.Timeout;
  private busy = 0;
  private closed = false;

  constructor(
    private readonly launcher: Launcher,
    private readonly settings: WorkerSettings,
  ) {
    this.sweeper = setTimeout(
      () => this.idle.splice(0, this.idle.length - 1).forEach((each) => each.close()),
      IDLE_MS,
    );
    this.sweeper.unref();
  }

  get size(): number {
    return this.idle.length + this.busy;
  }

  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    options: TaskOptions,
  ): Promise<TaskResult<Name>> {
    return this.gateFor(options).run(options.priority, async () => {
      const runner = this.take();
      this.busy++;
      try {
        return (await runner.run(name, input, options.typeset ?? noNesting)) as TaskResult<Name>;
      } finally {
        this.busy--;
        this.give(runner);
      }
    });
  }

  /** Loads the libraries that most requests need, ahead of the first. */
  async warmUp(): Promise<void> {
    await this.run("warmUp", undefined, { priority: "batch" }).catch(() => undefined);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.sweeper);
    for (const runner of this.idle.splice(0)) runner.close();
  }

  /** A task that waits for nested documents must not hold the room that they need, so each depth has its own. */
  private gateFor({ typeset, depth = 0 }: TaskOptions): Gate {
    const key = typeset ? String(depth) : "leaf";
    const gate = this.gates.get(key) ?? new Gate(this.settings.processes);
    this.gates.set(key, gate);
    return gate;
  }

  private take(): Runner {
    for (let runner = this.idle.pop(); runner; runner = this.idle.pop()) if (runner.alive) return runner;
    return new Runner(this.launcher, this.settings);
  }

  private give(runner: Runner): void {
    if (this.closed) return runner.close();
    if (runner.alive) this.idle.push(runner);
    this.sweeper.refresh();
  }
}
