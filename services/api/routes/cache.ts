import { Type } from "@sinclair/typebox";
import type { FastifyInstance } from "fastify";
import { conform } from "../../../model/schema/conform.js";
import { fields, withDefault } from "../../../model/schema/fields.js";
import { measureStore, pruneStore } from "../../upkeep.js";
import type { ApiContext } from "../context.js";
import type { Query } from "../query.js";
import { splitQuery } from "../query.js";

export const PRUNE_OPTIONS = {
  keep: withDefault(Type.Integer({ minimum: 0 }), 0, "The most bytes of renditions to keep."),
};

/** A client may drop only what can be made again: documents are for the operator to remove. */
export function cacheRoutes(app: FastifyInstance, { config }: ApiContext): void {
  app.get<{ Querystring: Query }>("/v1/cache", async (request, reply) => {
    splitQuery(request.query, {});
    return reply.header("cache-control", "no-store").send(await measureStore(config));
  });

  app.delete<{ Querystring: Query }>("/v1/cache", async (request) => {
    const { options } = splitQuery(request.query, { options: PRUNE_OPTIONS });
    return pruneStore(config, { capBytes: conform(fields(PRUNE_OPTIONS), options, { pointer: "" }).keep });
  });
}
