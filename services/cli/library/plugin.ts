/** The HTTP API inside the caller's own Fastify application. */
import { Readable } from "node:stream";
import type { FastifyInstance, RegisterOptions } from "fastify";
import type { Logger } from "pino";
import { openRuntime } from "../runtime.js";
import type { Options } from "./settings.js";
import { configOf } from "./settings.js";

export interface PluginOptions extends Options {
  /** False leaves the work to workers elsewhere, which needs FIGTEX_REDIS_URL. */
  worker?: boolean;
}

/** Quotes inside a JSON string are escaped, so this matches no user's text. */
const LINK = /"(self|svg|pdf|png|events|archive|next)":"(?=\/v1\/)/g;

/** Links are stored from "/v1" on. Answers that are bytes, such as a document's source, stay as they are. */
function prefixLinks(app: FastifyInstance, prefix: string): void {
  const moved = (json: unknown): string => String(json).replace(LINK, (start) => start + prefix);
  app.addHook("onSend", async (_, reply, payload) => {
    const location = String(reply.getHeader("location"));
    if (location.startsWith("/v1/")) reply.header("location", prefix + location);
    if (!String(reply.getHeader("content-type")).startsWith("application/json")) return payload;
    if (payload instanceof Readable) return Readable.from(payload.map(moved), { objectMode: false });
    return typeof payload === "string" ? moved(payload) : payload;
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
  const { documents, batches } = runtime;
  await api(app, { config, documents, batches });
}
