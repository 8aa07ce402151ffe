/**
 * Answers a request for an immutable picture as the very same request was answered a moment ago, ahead
 * of Fastify. Every header is part of "the same", so the guards' verdict is the same too.
 */
import type { IncomingMessage, OutgoingHttpHeaders, RequestListener } from "node:http";
import type { FastifyInstance } from "fastify";
import { LRUCache } from "lru-cache";
import type { ApiContext } from "./context.js";

interface Answer {
  headers: OutgoingHttpHeaders;
  body: Buffer;
  labels: { method: string; route: string; status: number };
  until: number;
}

/** After this the request takes the whole way again, which tells the store that the picture is in use. */
const REPLAY_MS = 1000;
const MOST_BYTES = 256 * 1024;

function nameOf({ url, rawHeaders }: IncomingMessage): string {
  return `${url}\n${rawHeaders.join("\n")}`;
}

/** `scope` holds the routes, and has all its other hooks already. `newId` gives a request its id. */
export function replayPictures(
  scope: FastifyInstance,
  { config, documents, metrics }: ApiContext,
  newId: (request: IncomingMessage) => string,
): void {
  // These want to see every request.
  if (config.access.lookupRateLimit > 0 || /debug|trace/.test(config.logLevel)) return;
  const answers = new LRUCache<string, Answer>({
    maxSize: Math.ceil(config.memoryCacheBytes / 16),
    sizeCalculation: ({ body }, name) => body.length + name.length + 1000,
  });

  scope.addHook("onSend", (request, reply, body, done) => {
    const immutable =
      request.method === "GET" && String(reply.getHeader("cache-control")).endsWith("immutable");
    if (
      immutable &&
      reply.statusCode === 200 &&
      Buffer.isBuffer(body) &&
      body.length <= MOST_BYTES &&
      request.figtexPass
    ) {
      const headers = { ...reply.getHeaders(), "content-length": body.length } as OutgoingHttpHeaders;
      const labels = { method: "GET", route: request.routeOptions.url!, status: 200 };
      answers.set(nameOf(request.raw), { headers, body, labels, until: performance.now() + REPLAY_MS });
    }
    done();
  });

  const [route] = scope.server.listeners("request") as [RequestListener];
  scope.server.off("request", route).on("request", (request, response) => {
    const start = performance.now();
    const answer = request.method === "GET" ? answers.peek(nameOf(request)) : undefined;
    if (!answer || answer.until < start) return route(request, response);
    answer.headers["x-request-id"] = newId(request);
    response.writeHead(200, answer.headers).end(answer.body);
    documents.tally.rendition.hit++;
    metrics?.answered(answer.labels, (performance.now() - start) / 1000);
  });
}
