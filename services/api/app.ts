/** The HTTP API, built apart from listening. */
import cors from "@fastify/cors";
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import Fastify, { LogController } from "fastify";
import { excerpt, Problem } from "../../model/problem.js";
import type { Config } from "../config.js";
import { isLoopback } from "../loopback.js";
import type { ApiContext } from "./context.js";
import { errorHandler, sendProblem } from "./errors.js";
import { Access } from "./guards/access.js";
import { hostCheck } from "./guards/origins.js";
import { batchRoutes } from "./routes/batches.js";
import { documentRoutes } from "./routes/documents.js";
import { HANDLE_HEADERS, renderRoutes } from "./routes/render.js";
import { statusRoutes } from "./routes/status.js";

/** The routes as a plugin, with parsers and an error handler of its own. */
export async function api(app: FastifyInstance, context: ApiContext): Promise<void> {
  const { limits } = context.config;
  // Every body comes as bytes: what they are, and in which encoding, is for the route to tell.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer", bodyLimit: limits.requestBytes }, (_, body, done) =>
    done(null, body),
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
  documentRoutes(app, context);
  renderRoutes(app, context);
  batchRoutes(app, context);
  statusRoutes(app, context);
}

/** A service without keys stays on loopback and answers to loopback's names, unless its operator says otherwise. */
function guardKeyless(app: FastifyInstance, { host, access }: Config): void {
  if (access.keys.length > 0) return;
  if (!isLoopback(host) && !access.allowNoKeys) {
    throw new Problem("invalid_request", `FIGTEX_HOST is ${host}, beyond loopback, and there are no keys.`, {
      hint: "Set FIGTEX_API_KEYS, or FIGTEX_ALLOW_NO_KEYS=true to serve anybody who can reach the port.",
    });
  }
  if (!isLoopback(host) && access.hosts.length === 0) return;
  const refusal = hostCheck(access.hosts);
  app.addHook("onRequest", (request, _, done) => done(refusal(request.headers.host)));
}

export async function buildApp(context: ApiContext, logger: FastifyBaseLogger): Promise<FastifyInstance> {
  const { limits } = context.config;
  const { trustProxy } = context.config.access;
  const app = Fastify({
    loggerInstance: logger,
    // A URL may hold a label, and logs hold no document text.
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: limits.requestBytes,
    frameworkErrors: errorHandler(limits),
    return503OnClosing: false,
    trustProxy: Array.isArray(trustProxy) ? trustProxy : trustProxy > 0 && ((_, hop) => hop < trustProxy),
  });
  guardKeyless(app, context.config);
  app.setErrorHandler(errorHandler(limits));
  app.setNotFoundHandler((request, reply) =>
    sendProblem(
      reply,
      new Problem("not_found", `There is no route ${request.method} ${excerpt(request.url.split("?")[0]!)}.`),
    ),
  );
  await app.register((scope) => api(scope, context));
  return app;
}
