/** Starts every engine, converter and rasteriser: confined, limited and killable. */
import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { dirname } from "node:path";
import type { Limits } from "../../model/limits.js";
import { MEGABYTE } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { Folder } from "./folders.js";
import { Scratch } from "./folders.js";
import { Process } from "./process.js";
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

/**
 * The data limit, unlike the address-space limit, lets V8 and WebAssembly reserve what they never use.
 * A limit that the system does not have (macOS has no data limit) is passed over.
 */
const WITH_LIMITS = 'ulimit -c 0; ulimit -d "$1" 2>/dev/null; ulimit -f "$2" 2>/dev/null; shift 2; exec "$@"';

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
