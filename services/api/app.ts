/** The HTTP API, built apart from listening. */
import cors from "@fastify/cors";
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import { Problem } from "../../model/problem.js";
import type { Config } from "../config/index.js";
import { isLoopback } from "../config/loopback.js";
import { baseApp } from "./base.js";
import { unpackBody } from "./body.js";
import { compressAnswers } from "./compress.js";
import type { ApiContext } from "./context.js";
import { errorHandler } from "./errors.js";
import { Access } from "./guards/access.js";
import { observeRequests, requestIds } from "./observe.js";
import { replayPictures } from "./replay.js";
import { batchRoutes } from "./routes/batches.js";
import { cacheRoutes } from "./routes/cache.js";
import { descriptionRoutes } from "./routes/description.js";
import { documentRoutes } from "./routes/documents.js";
import { healthRoutes } from "./routes/health.js";
import { playgroundRoutes } from "./routes/playground.js";
import { HANDLE_HEADERS, renderRoutes } from "./routes/render.js";
import { statusRoutes } from "./routes/status.js";

/** The routes as a plugin, with parsers and an error handler of its own. */
export async function api(app: FastifyInstance, context: ApiContext): Promise<void> {
  const { limits } = context.config;
  // Every body comes as bytes: what they are, and in which encoding, is for the route to tell.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    "*",
    { parseAs: "buffer", bodyLimit: limits.requestBytes },
    (request, body, done) => {
      const encoding = request.headers["content-encoding"];
      if (encoding === undefined) done(null, body);
      else unpackBody(body as Buffer, encoding, limits.requestBytes).then((bytes) => done(null, bytes), done);
    },
  );
  app.setErrorHandler(errorHandler(limits));
  const access = new Access(context.config.access);
  // An application that holds this plugin may have a CORS policy already, and cannot have two.
  if (!app.hasRequestDecorator("corsPreflightEnabled"))
    await app.register(cors, {
      origin: context.config.access.corsOrigins.includes("*")
        ? "*"
        : (origin, answer) => answer(null, origin !== undefined && access.allowsOrigin(origin)),
      methods: ["GET", "HEAD", "POST", "DELETE"],
      exposedHeaders: [...HANDLE_HEADERS, "ETag", "Location", "Retry-After", "X-Request-Id"],
      maxAge: 7200,
    });
  access.guard(app);
  compressAnswers(app);
  documentRoutes(app, context, access);
  renderRoutes(app, context);
  batchRoutes(app, context);
  statusRoutes(app, context);
  cacheRoutes(app, context);
  descriptionRoutes(app);
  healthRoutes(app, context);
  playgroundRoutes(app);
}

function checkExposure({ host, access }: Config, logger: FastifyBaseLogger): void {
  if (isLoopback(host)) return;
  if (access.keys.some((key) => key.length < 20))
    logger.warn("A key in FIGTEX_API_KEYS is short enough to guess. Make one with: openssl rand -hex 32");
  if (access.keys.length > 0 || access.allowNoKeys) return;
  throw new Problem("invalid_request", `FIGTEX_HOST is ${host}, beyond loopback, and there are no keys.`, {
    hint: "Set FIGTEX_API_KEYS, or FIGTEX_ALLOW_NO_KEYS=true to serve anybody who can reach the port.",
  });
}

export async function buildApp(context: ApiContext, logger: FastifyBaseLogger): Promise<FastifyInstance> {
  checkExposure(context.config, logger);
  const app = baseApp(context.config, logger);
  observeRequests(app, context.metrics);
  await app.register(async (scope) => {
    await api(scope, context);
    replayPictures(scope, context, requestIds());
  });
  return app;
}
