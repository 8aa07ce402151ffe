/** The HTTP API, built apart from listening. */
import cors from "@fastify/cors";
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import Fastify, { LogController } from "fastify";
import { excerpt, Problem } from "../../model/problem.js";
import type { ApiContext } from "./context.js";
import { errorHandler, sendProblem } from "./errors.js";
import { documentRoutes } from "./routes/documents.js";
import { HANDLE_HEADERS, renderRoutes } from "./routes/render.js";
import { statusRoutes } from "./routes/status.js";

const LOOPBACK_ORIGIN = /^https?:\/\/(localhost|[\w-]+\.localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/;

/** The routes as a plugin, with parsers and an error handler of its own. */
export async function api(app: FastifyInstance, context: ApiContext): Promise<void> {
  const { limits } = context.config;
  // Every body comes as bytes: what they are, and in which encoding, is for the route to tell.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer", bodyLimit: limits.requestBytes }, (_, body, done) =>
    done(null, body),
  );
  app.setErrorHandler(errorHandler(limits));
  await app.register(cors, {
    origin: LOOPBACK_ORIGIN,
    exposedHeaders: [...HANDLE_HEADERS, "ETag", "Location", "Retry-After"],
  });
  documentRoutes(app, context);
  renderRoutes(app, context);
  statusRoutes(app, context);
}

export async function buildApp(context: ApiContext, logger: FastifyBaseLogger): Promise<FastifyInstance> {
  const { limits } = context.config;
  const app = Fastify({
    loggerInstance: logger,
    // A URL may hold a label, and logs hold no document text.
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: limits.requestBytes,
    frameworkErrors: errorHandler(limits),
    return503OnClosing: false,
  });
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
