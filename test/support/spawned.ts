/** The built service in a process of its own, as `npm start` runs it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { temporaryDir } from "./folders.js";

export async function spawnService(env: NodeJS.ProcessEnv) {
  const data = temporaryDir();
  const child = spawn(process.execPath, ["dist/services/cli/main.js", "serve"], {
    env: { ...env, FIGTEX_PORT: "0", FIGTEX_DATA_DIR: data },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "close");
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));

  /** Waits until the service has printed a match. */
  async function printed(pattern: RegExp) {
    while (!pattern.test(output)) {
      const more = await Promise.race([once(child.stdout, "data"), ended.then(() => false)]);
      if (!more) throw new Error(`The service ended without printing ${pattern}:\n${output}`);
    }
    return pattern.exec(output)!;
  }

  return {
    url: (await printed(/listening on (http:\/\/[\d.:]+)["\s]/))[1],
    printed,
    async stop() {
      child.kill();
      await ended;
      rmSync(data, { recursive: true, force: true });
    },
  };
}
