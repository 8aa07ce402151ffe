/** A Fastify server with no routes yet, all of whose errors are problems. */
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import Fastify, { LogController } from "fastify";
import { excerpt, Problem } from "../../model/problem.js";
import type { Config } from "../config/index.js";
import { isLoopback } from "../config/loopback.js";
import { answerClientError, errorHandler, HEADER_BYTES, sendProblem } from "./errors.js";
import { hostCheck } from "./guards/origins.js";
import { requestIds } from "./observe.js";

/** How long a client may take to send a request. Without it, one that stalls holds its memory for good. */
const SENDING_MS = 300_000;

export function baseApp({ host, limits, access }: Config, logger: FastifyBaseLogger): FastifyInstance {
  const { trustProxy, keys, hosts } = access;
  const app = Fastify({
    loggerInstance: logger,
    // A URL may hold a label, and logs hold no document text.
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestIds(),
    bodyLimit: limits.requestBytes,
    http: { maxHeaderSize: HEADER_BYTES },
    requestTimeout: SENDING_MS,
    frameworkErrors: errorHandler(limits),
    clientErrorHandler: answerClientError,
    return503OnClosing: false,
    trustProxy: Array.isArray(trustProxy) ? trustProxy : trustProxy > 0 && ((_, hop) => hop < trustProxy),
  });
  const refusal = keys.length === 0 && (isLoopback(host) || hosts.length > 0) ? hostCheck(hosts) : undefined;
  app.addHook("onRequest", (request, reply, done) => {
    reply.header("x-request-id", request.id).header("x-content-type-options", "nosniff");
    done(refusal?.(request.headers.host));
  });
  app.setErrorHandler(errorHandler(limits));
  app.setNotFoundHandler((request, reply) =>
    sendProblem(
      reply,
      new Problem("not_found", `There is no route ${request.method} ${excerpt(request.url.split("?")[0]!)}.`),
    ),
  );
  return app;
}
