/** Request ids, the request log and request metrics. */
import { randomBytes } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { FastifyInstance } from "fastify";
import type { Code } from "../../model/problem.js";
import type { Metrics } from "../metrics.js";

declare module "fastify" {
  interface FastifyReply {
    /** The code of the problem that it carries. */
    figtexProblem: Code | null;
  }
}

/** Keeps the id that a proxy gave, if it is fit for a header and a log. */
export function requestIds(): (request: IncomingMessage) => string {
  const prefix = randomBytes(6).toString("hex");
  let count = 0;
  return ({ headers }) => {
    const given = headers["x-request-id"];
    return typeof given === "string" && /^[\w.:=/+-]{1,128}$/.test(given) ? given : `${prefix}-${++count}`;
  };
}

export function observeRequests(app: FastifyInstance, metrics: Metrics | undefined): void {
  app.decorateReply("figtexProblem", null);
  app.addHook("onResponse", (request, reply, done) => {
    const { method } = request;
    const { statusCode: status, elapsedTime } = reply;
    // The route's pattern, since a URL may hold a label or a signature.
    const route = request.routeOptions.url ?? "none";
    metrics?.answered({ method, route, status }, elapsedTime / 1000);
    // Reads that went well come by the thousand a second, and would drown the rest.
    const routine = status < 400 && method !== "POST" && method !== "DELETE" && !route.includes("/render");
    const level = routine ? "debug" : status < 500 ? "info" : "warn";
    if (!routine || app.log.level === "debug" || app.log.level === "trace") {
      const {
        figtexProblem: code,
        request: { figtexPass: pass },
      } = reply;
      const hash =
        reply.getHeader("figtex-hash") ?? /\/([0-9a-f]{64})\b/.exec(request.url.split("?", 1)[0]!)?.[1];
      const ms = Math.round(100 * elapsedTime) / 100;
      const line = {
        method,
        route,
        status,
        ms,
        code: code ?? undefined,
        hash,
        ip: request.ip,
        key: pass?.key,
      };
      request.log[level](line, "request");
    }
    done();
  });
}
