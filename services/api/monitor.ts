/** Metrics and health on a port of their own: for a worker, which has no API, or for a private network. */
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import { baseApp } from "./base.js";
import type { ApiContext } from "./context.js";
import { healthRoutes } from "./routes/health.js";

export function buildMonitor(context: ApiContext, logger: FastifyBaseLogger): FastifyInstance {
  const app = baseApp(context.config, logger);
  healthRoutes(app, context);
  return app;
}
