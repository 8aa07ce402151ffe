/** The long-running commands: the API, a worker, or both in one process. */
import type { Logger } from "pino";
import { pino } from "pino";
import type { Capabilities } from "../../model/engines.js";
import { Problem } from "../../model/problem.js";
import { within } from "../../model/wait.js";
import type { Config } from "../config.js";
import type { Runtime } from "./runtime.js";
import { openRuntime } from "./runtime.js";

export interface Service {
  /** Where the API listens, if this process has one. */
  url: string | undefined;
  runtime: Runtime;
  /** Finishes the work in hand, within the grace time, and stops. */
  stop(): Promise<void>;
}

export function describeEngines({ engines, sandbox }: Capabilities): string {
  const on = engines.filter(({ available }) => available).map(({ name, version }) => `${name} ${version}`);
  const off = engines.filter(({ available }) => !available).map(({ name }) => name);
  return `engines: ${on.join(", ")}; off: ${off.join(", ") || "none"}; sandbox: ${sandbox}`;
}

export async function startService(
  config: Config,
  roles: { api: boolean; worker: boolean },
  logger: Logger,
): Promise<Service> {
  if (!roles.api && !config.redisUrl)
    throw new Problem("invalid_request", "A worker alone needs FIGTEX_REDIS_URL, to get its jobs from.");
  const runtime = await openRuntime(config, { worker: roles.worker, logger });
  const { documents, batches } = runtime;
  try {
    const app = roles.api
      ? await (await import("../api/app.js")).buildApp({ config, documents, batches }, logger)
      : undefined;
    const url = await app?.listen({
      host: config.host,
      port: config.port,
      listenTextResolver: (address) => `figtex is listening on ${address}`,
    });
    const stop = async (): Promise<void> => {
      const end = Date.now() + config.graceSeconds * 1000;
      // Requests in hand may still need the queue, so it outlives them. Their connections close as they fall idle.
      const sweeper = setInterval(() => app?.server.closeIdleConnections(), 50);
      if (app) await within(end - Date.now(), app.close());
      clearInterval(sweeper);
      await runtime.close(Math.max(0, end - Date.now()));
      app?.server.closeAllConnections();
    };
    return { url, runtime, stop };
  } catch (error) {
    await runtime.close(0);
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    throw new Problem("unavailable", `Port ${config.port} is in use.`, {
      hint: "Set FIGTEX_PORT to another.",
    });
  }
}

/** Serves until SIGINT or SIGTERM. A second signal ends the process at once. */
export async function serve(config: Config, roles: { api: boolean; worker: boolean }): Promise<void> {
  const signalled = new Promise<void>((resolve) => {
    let first: number | undefined;
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.on(signal, () => {
        // Ctrl-C reaches this process twice at once: from the terminal, and through npm.
        first ??= Date.now();
        if (Date.now() - first > 500) process.exit(130);
        resolve();
      });
    }
  });
  const logger = pino({ level: config.logLevel });
  const service = await startService(config, roles, logger);
  void service.runtime.worker?.warmUp().then((capabilities) => logger.info(describeEngines(capabilities)));
  await signalled;
  await service.stop();
}
