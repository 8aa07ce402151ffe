import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { MEGABYTE } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import { userFontDirs } from "../fonts.js";
import { moduleDirs, ROOT, TEMPLATES_DIR } from "../paths.js";
import type { Launcher } from "../process/launcher.js";
import type { Process } from "../process/process.js";
import { isOutOfMemory, memoryProblem } from "../process/process.js";
import type { TaskContext } from "./context.js";
import type { FromChild, ToChild } from "./messages.js";
import type { TaskName } from "./table.js";

/** A process that has grown past this is replaced, since native heaps seldom shrink. */
const WORN_BYTES = 512 * MEGABYTE;

/** Nothing listens on port 0, so Typst's own downloader fails at once where no sandbox stops it. */
const NO_PROXY = "http://127.0.0.1:0";

const CRASH_NAMES: Partial<Record<TaskName, string>> = { typst: "Typst", export: "the exporter" };

/** One confined Node process, from the worker's side. */
export class Runner {
  private readonly process: Process;
  private listener: ((message: FromChild) => void) | undefined;
  private ended: ((status: number) => void) | undefined;

  constructor(
    launcher: Launcher,
    private readonly settings: WorkerSettings,
  ) {
    const folder = launcher.folder();
    const heapMegabytes = Math.floor((0.75 * settings.limits.memoryBytes) / MEGABYTE);
    const home = launcher.inside(folder);
    // A folder that is not there yet cannot be shown to the sandbox later.
    if (settings.downloads.includes("typst")) mkdirSync(settings.typstPackages, { recursive: true });
    folder.link("data/typst/packages", settings.typstPackages);
    folder.link("Library/Application Support/typst/packages", settings.typstPackages);
    this.process = launcher.start({
      command: [
        process.execPath,
        `--max-old-space-size=${heapMegabytes}`,
        join(ROOT, "dist/workers/tasks/child.js"),
      ],
      folder,
      ipc: true,
      readable: [
        ...["dist", "package.json"].map((name) => join(ROOT, name)),
        TEMPLATES_DIR,
        ...moduleDirs(),
        ...settings.fontDirs,
        ...userFontDirs(),
        settings.typstPackages,
      ],
      env: {
        XDG_DATA_HOME: `${home}/data`,
        ALL_PROXY: NO_PROXY,
        HTTPS_PROXY: NO_PROXY,
        TZ: "UTC",
        // Skia would spend a third of a second reading fonts that it seldom needs.
        DISABLE_SYSTEM_FONTS_LOAD: "1",
        MALLOC_ARENA_MAX: "2",
      },
    });
    this.process.child.on("message", (message: FromChild) => this.listener?.(message));
    void this.process.exited.then((status) => {
      this.ended?.(status);
      return folder.remove();
    });
    this.send({
      kind: "settings",
      settings: { ...settings, fontDirs: [...settings.fontDirs, ...userFontDirs()] },
    });
  }

  get alive(): boolean {
    return this.process.alive;
  }

  /** Runs a task within the time limit. Time spent waiting for `typeset` is the nested documents' own. */
  run(name: TaskName, input: unknown, typeset: TaskContext["typeset"]): Promise<unknown> {
    const { limits } = this.settings;
    let msLeft = limits.seconds * 1000;
    let since = performance.now();
    let stopClock = this.process.deadline(msLeft);
    let waits = 0;
    const answer = async (id: number, documents: Parameters<typeof typeset>[0]): Promise<void> => {
      if (waits++ === 0) {
        stopClock();
        msLeft -= performance.now() - since;
      }
      const results = await typeset(documents);
      if (--waits === 0 && this.listener) {
        since = performance.now();
        stopClock = this.process.deadline(msLeft);
      }
      this.send({
        kind: "typeset",
        id,
        results: results.map((each) => (each instanceof Problem ? each.toJSON() : each)),
      });
    };
    return new Promise((resolve, reject) => {
      const subject = CRASH_NAMES[name] ?? "the program that reads it";
      this.ended = (status) => reject(this.process.death(subject, status));
      this.listener = (message) => {
        if (message.kind === "typeset") {
          answer(message.id, message.documents).catch((error: unknown) =>
            this.process.kill(Problem.from(error)),
          );
        } else if (message.kind === "thrown") {
          const cause = new Error(message.stack);
          const crash = new Problem("engine_crashed", `The document crashed ${subject}.`, {}, cause);
          this.process.kill(isOutOfMemory(message.stack) ? memoryProblem(limits, cause) : crash);
        } else {
          if (message.memory > WORN_BYTES || waits > 0) this.close();
          if (message.kind === "result") resolve(message.value);
          else reject(Problem.fromJSON(message.problem).withLog(message.log));
        }
      };
      this.process.takeOutput();
      this.send({ kind: "task", name, input });
    }).finally(() => {
      stopClock();
      this.listener = this.ended = undefined;
    });
  }

  close(): void {
    this.process.kill();
  }

  private send(message: ToChild): void {
    // A send to a process that has died fails; its exit tells the story.
    this.process.child.send(message, () => undefined);
  }
}
