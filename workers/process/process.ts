/** A running program, and what its death means for its document. */
import type { ChildProcess } from "node:child_process";
import type { Limits } from "../../model/limits.js";
import { MEGABYTE } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";
import type { Folder } from "./folders.js";
import { watchFolder } from "./quota.js";

/** How much of a process's output is kept, and how much one document may print before it is stopped. */
const KEPT_OUTPUT = 256 * 1024;
const MOST_OUTPUT = 32 * MEGABYTE;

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
