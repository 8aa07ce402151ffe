import type { Command } from "commander";
import { Option } from "commander";
import { readConfig } from "../../config/index.js";
import { command } from "./command.js";

interface ServeFlags {
  host?: string;
  port?: string;
  worker?: boolean;
}

async function run({ host, port, worker = true }: ServeFlags, api: boolean): Promise<void> {
  const config = readConfig({
    ...process.env,
    ...(host !== undefined && { FIGTEX_HOST: host }),
    ...(port !== undefined && { FIGTEX_PORT: port }),
  });
  await (await import("../serve.js")).serve(config, { api, worker });
  process.exit(0);
}

export const serveCommand: Command = command("serve", {
  summary: "Serve the API and the playground, with workers of its own.",
  options: [
    new Option("--host <address>", "Overrides FIGTEX_HOST, which is 127.0.0.1 by default."),
    new Option("-p, --port <number>", "Overrides FIGTEX_PORT, which is 3000 by default. 0 takes a free one."),
    new Option("--no-worker", "The API alone. It needs FIGTEX_REDIS_URL."),
  ],
  examples: `
  figtex serve --port 8080
  FIGTEX_REDIS_URL=redis://127.0.0.1:6379 figtex serve --no-worker`,
}).action((flags: ServeFlags) => run(flags, true));

export const workerCommand: Command = command("worker", {
  summary: "Work on the jobs in Redis, with no API.",
  options: [],
  examples: `
  FIGTEX_REDIS_URL=redis://127.0.0.1:6379 figtex worker`,
}).action(() => run({}, false));
