/** Starts every engine, converter and rasteriser: confined, limited and killable. */
import type { ChildProcess } from "node:child_process";
import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { dirname } from "node:path";
import type { Limits } from "../../model/limits.js";
import { MEGABYTE } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { Folder } from "./folders.js";
import { Scratch } from "./folders.js";
import { watchFolder } from "./quota.js";
import { Reaper } from "./reaper.js";
import type { Sandbox, View } from "./sandbox.js";
import { findSandbox, JOB_MOUNT } from "./sandbox.js";

export interface Launch extends Omit<View, "folder" | "proc"> {
  /** An absolute path, then its arguments. */
  command: string[];
  folder: Folder;
  /** All that it gets of an environment, beside HOME, TMPDIR and PATH. */
  env?: Record<string, string>;
  /** A Node program that exchanges messages. */
  ipc?: boolean;
}

/** The largest file that a process may write. */
const FILE_BYTES = 256 * MEGABYTE;
/** How much of a process's output is kept, and how much one document may print before it is stopped. */
const KEPT_OUTPUT = 256 * 1024;
const MOST_OUTPUT = 32 * MEGABYTE;

/**
 * The data limit, unlike the address-space limit, lets V8 and WebAssembly reserve what they never use.
 * A limit that the system does not have (macOS has no data limit) is passed over.
 */
const WITH_LIMITS = 'ulimit -c 0; ulimit -d "$1" 2>/dev/null; ulimit -f "$2" 2>/dev/null; shift 2; exec "$@"';

const OUT_OF_MEMORY =
  /out of memory|memory exhausted|not enough memory|allocation (of \d+ bytes )?failed|bad_alloc|cannot allocate|VMerror|Cannot enlarge memory/i;

export function memoryProblem({ memoryBytes }: Limits, cause?: unknown): Problem {
  const detail = `The document needs more than the memory limit of ${Math.round(memoryBytes / MEGABYTE)} MB.`;
  return new Problem(
    "memory_limit",
    detail,
    { hint: "Simplify it, or raise FIGTEX_MAX_MEMORY_BYTES." },
    cause,
  );
}

export function isOutOfMemory(text: string): boolean {
  return OUT_OF_MEMORY.test(text);
}

/** A running program. */
export class Process {
  /** The end of what it printed on both streams since `takeOutput`. */
  output = "";
  /** Resolves with its exit status: 128 and up for a signal. */
  readonly exited: Promise<number>;
  /** False from the moment that it is killed. */
  alive = true;
  /** True once all its output has come. */
  ended = false;
  /** Told of new output, and of its end. */
  onChange: (() => void) | undefined;
  private printed = 0;
  private verdict: Problem | undefined;

  constructor(
    readonly child: ChildProcess,
    private readonly limits: Limits,
    private readonly folder: Folder,
  ) {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => this.received(text));
    }
    // Writing to a process that has just died fails; its exit tells the story.
    child.stdin?.on("error", () => undefined);
    this.exited = new Promise<number>((resolve) => {
      child.on("error", (error) => {
        if (child.pid !== undefined) return;
        this.verdict = new Problem("unavailable", "An engine could not be started.", {}, error);
        resolve(127);
      });
      child.once("close", (code, signal) => resolve(code ?? (signal === "SIGXFSZ" ? 153 : 137)));
    }).finally(() => {
      [this.alive, this.ended] = [false, true];
      this.onChange?.();
    });
  }

  takeOutput(): string {
    const { output } = this;
    this.output = "";
    this.printed = 0;
    return output;
  }

  /** Kills it with all that it started. `verdict` is what its document is told. */
  kill(verdict?: Problem): void {
    if (!this.alive || this.child.pid === undefined) return;
    this.alive = false;
    this.verdict ??= verdict;
    try {
      process.kill(-this.child.pid, "SIGKILL");
    } catch {
      // It has ended by itself.
    }
  }

  /** Kills it if `ms` pass, or it overfills its folder, before the function returned is called. */
  deadline(ms: number = this.limits.seconds * 1000): () => void {
    const timer = setTimeout(() => {
      const hint = "Look for an endless loop or recursion, or raise FIGTEX_TIMEOUT.";
      this.kill(
        new Problem("timeout", `The document ran past the time limit of ${this.limits.seconds} s.`, { hint }),
      );
    }, ms).unref();
    const unwatch = watchFolder(this.folder.path, () => this.kill(endlessOutput()));
    return () => {
      clearTimeout(timer);
      unwatch();
    };
  }

  /** Waits for its end within a deadline. Rejects if a limit or a signal ended it. */
  async finish(name: string, ms?: number): Promise<number> {
    const cancel = this.deadline(ms);
    const status = await this.exited.finally(cancel);
    if (this.verdict || status > 128 || (status !== 0 && isOutOfMemory(this.output.slice(-300)))) {
      throw this.death(name, status);
    }
    return status;
  }

  /** Why it ended before its work was done. */
  death(name: string, status: number): Problem {
    if (this.verdict) return this.verdict;
    const cause = new Error(`${name} ended with status ${status}: ${this.output.slice(-1000)}`);
    if (isOutOfMemory(this.output.slice(-8000))) return memoryProblem(this.limits, cause);
    if (status === 153) return endlessOutput();
    return new Problem(
      "engine_crashed",
      `The document crashed ${name}.`,
      { hint: "Simplify it, or export it anew." },
      cause,
    );
  }

  private received(text: string): void {
    this.output =
      this.output.length > 2 * KEPT_OUTPUT ? this.output.slice(-KEPT_OUTPUT) + text : this.output + text;
    this.printed += text.length;
    if (this.printed > MOST_OUTPUT) this.kill(endlessOutput());
    this.onChange?.();
  }
}

function endlessOutput(): Problem {
  return new Problem("invalid_document", "The document writes more output than the limit allows.", {
    hint: "Look for an endless loop.",
  });
}

export class Launcher {
  private readonly running = new Set<Process>();
  private readonly reaper: Reaper;
  private closed = false;
  private background = false;

  private constructor(
    readonly limits: Limits,
    private readonly scratch: Scratch,
    private readonly sandbox: Sandbox | undefined,
  ) {
    this.reaper = new Reaper(scratch.path);
  }

  static async open({ limits, sandbox }: Pick<WorkerSettings, "limits" | "sandbox">): Promise<Launcher> {
    const scratch = new Scratch();
    try {
      return new Launcher(limits, scratch, await findSandbox(sandbox, scratch.path));
    } catch (error) {
      scratch.remove();
      throw error;
    }
  }

  get confined(): boolean {
    return this.sandbox !== undefined;
  }

  folder(): Folder {
    if (this.closed) throw stopping();
    return this.scratch.folder();
  }

  /** A folder's path as the process that works in it sees it. */
  inside(folder: Folder): string {
    return this.sandbox ? JOB_MOUNT : folder.path;
  }

  start({ command, folder, env, ipc, readable = [], ...view }: Launch): Process {
    if (this.closed) throw stopping();
    const program = command[0]!;
    const confinement =
      this.sandbox?.command({
        ...view,
        proc: ipc === true,
        folder: folder.path,
        readable: [program, ...readable],
      }) ?? [];
    const limits = [this.limits.memoryBytes / 1024, FILE_BYTES / 512].map((limit) =>
      String(Math.ceil(limit)),
    );
    const home = this.inside(folder);
    const child = spawn("/bin/sh", ["-c", WITH_LIMITS, "sh", ...limits, ...confinement, ...command], {
      cwd: folder.path,
      env: { HOME: home, TMPDIR: home, PATH: `${dirname(program)}:/usr/bin:/bin`, ...env },
      stdio: ipc ? ["ignore", "pipe", "pipe", "ipc"] : "pipe",
      serialization: "advanced",
      // A group of its own can be killed whole, and is spared the Ctrl-C that starts a graceful stop.
      detached: true,
    });
    if (this.background)
      for (const handle of [child, child.channel, ...(child.stdio as (Socket | null)[])]) handle?.unref();
    const started = new Process(child, this.limits, folder);
    this.running.add(started);
    this.tellReaper();
    void started.exited.then(() => {
      this.running.delete(started);
      this.tellReaper();
    });
    return started;
  }

  /** Runs a program that reads no input to its end. */
  async run(name: string, launch: Launch, ms?: number): Promise<{ status: number; output: string }> {
    const started = this.start(launch);
    started.child.stdin?.end();
    return { status: await started.finish(name, ms), output: started.output };
  }

  /**
   * For life inside another program: the processes started from now on do not keep it alive. The function
   * returned clears up without waiting, as a program that is exiting must.
   */
  unref(): () => void {
    this.background = true;
    return () => {
      this.killAll();
      this.scratch.remove();
    };
  }

  async close(): Promise<void> {
    this.killAll();
    await Promise.all([...this.running].map(({ exited }) => exited));
    this.scratch.remove();
    await this.reaper.close();
  }

  private tellReaper(): void {
    this.reaper.watch([...this.running].flatMap(({ child }) => child.pid ?? []));
  }

  private killAll(): void {
    this.closed = true;
    for (const each of this.running) each.kill(stopping());
  }
}

function stopping(): Problem {
  return new Problem("unavailable", "The worker is shutting down.", { hint: "Try again shortly." });
}
