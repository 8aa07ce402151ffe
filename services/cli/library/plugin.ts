/** The HTTP API inside the caller's own Fastify application. */
import type { FastifyInstance, RegisterOptions } from "fastify";
import type { Logger } from "pino";
import { openRuntime } from "../runtime.js";
import type { Options } from "./settings.js";
import { configOf } from "./settings.js";

export interface PluginOptions extends Options {
  /** False leaves the work to workers elsewhere, which needs FIGTEX_REDIS_URL. */
  worker?: boolean;
}

/** A handle's links are stored from "/v1" on, and are in a handle or in a list of results. */
function withPrefix(answer: unknown, prefix: string): unknown {
  if (typeof answer !== "object" || answer === null) return answer;
  const { links, results } = answer as { links?: Record<string, string>; results?: unknown[] };
  const moved = Object.entries(links ?? {}).map(([name, path]) => [name, prefix + path]);
  return {
    ...answer,
    ...(links && { links: Object.fromEntries(moved) }),
    ...(results && { results: results.map((each) => withPrefix(each, prefix)) }),
  };
}

function prefixLinks(app: FastifyInstance, prefix: string): void {
  app.addHook("preSerialization", async (_, __, answer) => withPrefix(answer, prefix));
  app.addHook("onSend", async (_, reply) => {
    const location = reply.getHeader("location");
    if (String(location).startsWith("/v1/")) reply.header("location", prefix + String(location));
  });
}

/** It keeps its parsers, hooks and error handler to itself, and stops its engines when the application closes. */
export async function figtexPlugin(
  app: FastifyInstance,
  options: PluginOptions & RegisterOptions,
): Promise<void> {
  const { worker = true, prefix: _, logLevel: __, logSerializers: ___, ...own } = options;
  const config = configOf(own);
  const { api } = await import("../../api/app.js");
  const runtime = await openRuntime(config, { worker, logger: app.log as Logger });
  app.addHook("onClose", () => runtime.close(config.graceSeconds * 1000));
  const prefix = app.prefix.replace(/\/$/, "");
  if (prefix) prefixLinks(app, prefix);
  await api(app, { config, documents: runtime.documents, batches: runtime.batches });
}
