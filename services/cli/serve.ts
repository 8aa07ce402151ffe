/** The long-running commands: the API, a worker, or both in one process. */
import type { FastifyInstance } from "fastify";
import type { Logger } from "pino";
import type { Capabilities } from "../../model/engines.js";
import { Problem } from "../../model/problem.js";
import { within } from "../../model/wait.js";
import type { Config } from "../config/index.js";
import { createLogger } from "../log.js";
import { plainLog } from "./plain-log.js";
import type { Runtime } from "./runtime.js";
import { openRuntime } from "./runtime.js";
import { keepTickShape } from "./tick-shape.js";

export interface Service {
  /** Where the API listens, if this process has one. */
  url: string | undefined;
  /** Where metrics and health alone are served, if they are. */
  monitorUrl: string | undefined;
  runtime: Runtime;
  /** Finishes the work in hand, within the grace time, and stops. */
  stop(): Promise<void>;
}

function describeEngines({ engines, sandbox }: Capabilities): string {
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
  const { documents, batches, metrics } = runtime;
  const context = { config, documents, batches, metrics };
  const listen = (
    server: FastifyInstance | undefined,
    port: number | undefined,
    subject: string,
  ): Promise<string> | undefined =>
    server
      ?.listen({
        host: config.host,
        port: port!,
        listenTextResolver: (address) => `${subject} on ${address}`,
      })
      .catch((error: NodeJS.ErrnoException) => {
        if (error.code !== "EADDRINUSE") throw error;
        const name = port === config.port ? "FIGTEX_PORT" : "FIGTEX_METRICS_PORT";
        throw new Problem("unavailable", `Port ${port} is in use.`, { hint: `Set ${name} to another.` });
      });
  let app: FastifyInstance | undefined;
  try {
    if (roles.api) app = await (await import("../api/app.js")).buildApp(context, logger);
    const url = await listen(app, config.port, "figtex is listening");
    const monitor =
      config.metricsPort === undefined
        ? undefined
        : (await import("../api/monitor.js")).buildMonitor(context, logger);
    const monitorUrl = await listen(monitor, config.metricsPort, "metrics and health are");
    const stop = async (): Promise<void> => {
      const end = Date.now() + config.graceSeconds * 1000;
      // Requests in hand may still need the queue, so it outlives them. Their connections close as they fall idle.
      const sweeper = setInterval(() => app?.server.closeIdleConnections(), 50);
      if (app) await within(end - Date.now(), app.close());
      clearInterval(sweeper);
      await runtime.close(Math.max(0, end - Date.now()));
      app?.server.closeAllConnections();
      monitor?.server.close().closeAllConnections();
    };
    return { url, monitorUrl, runtime, stop };
  } catch (error) {
    await app?.close();
    await runtime.close(0);
    throw error;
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
  keepTickShape();
  const logger = createLogger(config.logLevel, process.stdout.isTTY ? plainLog : undefined);
  const service = await startService(config, roles, logger);
  void service.runtime
    .warmUp()
    .then((capabilities) => capabilities && logger.info(describeEngines(capabilities)));
  await signalled;
  logger.info("stopping once the work in hand is done");
  await service.stop();
}
