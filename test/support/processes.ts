/** The built service as processes of its own, which can be killed and started again. */
import type { ChildProcess } from "node:child_process";
import { spawn } from "node:child_process";
import { rmSync } from "node:fs";
import { FEW_ENGINES } from "./engines.js";
import { temporaryDir } from "./folders.js";
import { end, printed } from "./redis.js";

/**
 * Starts `figtex ARGS` with a data folder of its own. An API is ready once it listens, a worker at once. `base` is
 * the environment that `variables` are added to.
 */
export async function startProcess(
  args: string[],
  variables: Record<string, string> = {},
  base: NodeJS.ProcessEnv = { ...process.env, ...FEW_ENGINES },
) {
  const folder = temporaryDir();
  const env = {
    ...base,
    FIGTEX_PORT: "0",
    FIGTEX_LOG_LEVEL: "info",
    FIGTEX_DATA_DIR: folder,
    ...variables,
  };
  let child: ChildProcess;
  const reap = () => child.kill("SIGKILL");
  const running = {
    url: "",
    folder,
    /** All that it has printed, in all its lives. */
    output: "",
    /** Starts it again after `kill`, with the same folder. */
    async start() {
      child = spawn(process.execPath, ["dist/services/cli/main.js", ...args], {
        env,
        stdio: ["ignore", "pipe", "pipe"],
      });
      for (const stream of [child.stdout!, child.stderr!])
        stream.on("data", (text) => (running.output += text));
      if (args[0] === "serve") running.url = (await printed(child, /listening on (http:[^"\s]+)/))[1];
    },
    /** Waits until it has printed a match. */
    printed: async (pattern: RegExp) => pattern.exec(running.output) ?? printed(child, pattern),
    /** Resolves with its exit status. */
    kill: (signal?: NodeJS.Signals) => end(child, signal),
    async stop() {
      process.off("exit", reap);
      await end(child, "SIGTERM");
      rmSync(folder, { recursive: true, force: true });
    },
  };
  process.once("exit", reap);
  await running.start();
  return running;
}

export type Running = Awaited<ReturnType<typeof startProcess>>;
