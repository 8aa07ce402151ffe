/** Posting a document, and all that hangs off its hash. */
import { Type } from "@sinclair/typebox";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { LRUCache } from "lru-cache";
import { HASH_PATTERN } from "../../../model/canonical.js";
import { documentPath } from "../../../model/handle.js";
import { renditionKey } from "../../../model/hash.js";
import type { Priority } from "../../../model/job.js";
import { MEGABYTE } from "../../../model/limits.js";
import { excerpt, Problem } from "../../../model/problem.js";
import type { Rendition } from "../../../model/rendition.js";
import { normaliseRendition, RENDITION_OPTIONS } from "../../../model/rendition.js";
import { conform } from "../../../model/schema/conform.js";
import { fields, Hash } from "../../../model/schema/fields.js";
import { within } from "../../../model/wait.js";
import { notFound } from "../../documents.js";
import type { ApiContext } from "../context.js";
import type { Access } from "../guards/access.js";
import { parseJson } from "../json.js";
import { IMMUTABLE, sendPicture } from "../picture.js";
import type { Fields, Query } from "../query.js";
import { splitQuery, waitField } from "../query.js";
import { readUpload } from "../upload.js";

export const WAIT = { wait: waitField(30) };
export const LookupSchema = fields({ hashes: Type.Array(Hash) });

type Named = FastifyRequest<{ Params: { name: string }; Querystring: Query }>;

const HASH = new RegExp(HASH_PATTERN);

function hashIn(name: string): string {
  if (HASH.test(name)) return name;
  throw new Problem("not_found", `"${excerpt(name, 80)}" is not a document's hash, which has 64 hex digits.`);
}

/** The picture that a URL asks for; `plain` if it gives no options. */
interface Target {
  hash: string;
  key: string;
  rendition: Rendition;
  plain: boolean;
}

const TARGET_BYTES = 400;

function targetOf(hash: string, format: string, query: Query): Target {
  const { options } = splitQuery(query, { options: RENDITION_OPTIONS });
  const rendition = normaliseRendition({ ...options, format });
  return { hash, key: renditionKey(hash, rendition), rendition, plain: Object.keys(options).length === 0 };
}

export function waitMs(given: Fields): number {
  return 1000 * Number(conform(fields(WAIT), given, { pointer: "" }).wait);
}

export function sendPending(reply: FastifyReply, hash: string): FastifyReply {
  reply.code(202).headers({ location: documentPath(hash), "retry-after": 1, "cache-control": "no-store" });
  return reply.send({ hash, status: "queued" });
}

export function documentRoutes(
  app: FastifyInstance,
  { documents, config }: ApiContext,
  access: Access,
): void {
  const { catalog } = documents;

  /**
   * Lets a lookup that missed make work, and says how urgent that is. A compiled document has only so
   * many pictures with no options, so those are anybody's to ask for.
   */
  async function admit(reply: FastifyReply, hash: string, plain = false): Promise<Priority> {
    const handle = await catalog.handle(hash);
    if (!handle && !(await catalog.source(hash))) throw notFound(hash);
    access.admitWork(reply);
    if (!reply.request.figtexPass?.anonymous || (handle && plain)) return "interactive";
    access.admitAnonymous(reply);
    return "batch";
  }

  app.post<{ Querystring: Query }>("/v1/documents", async (request, reply) => {
    const upload = await readUpload(request);
    const { own, control } = splitQuery(request.query, { own: upload.schemas, control: WAIT });
    const ms = waitMs(control);
    const accepted = await documents.accept(upload.with(own));
    const progress = await documents.start(accepted);
    const handle = progress.handle ?? (ms > 0 ? await within(ms, progress.finished) : undefined);
    return handle ?? sendPending(reply, accepted.hash);
  });

  /** Reading a URL and hashing its options costs more than finding the picture, so each is read once. */
  const targets = new LRUCache<string, Target>({
    maxSize: 2 * MEGABYTE,
    sizeCalculation: (_, url) => url.length + TARGET_BYTES,
  });

  app.get("/v1/documents/:name", async (request: Named, reply) => {
    let target = targets.get(request.url);
    if (!target) {
      const [name = "", format] = request.params.name.split(/\.(.*)/);
      const hash = hashIn(name);
      if (format === undefined) {
        splitQuery(request.query, {});
        return (await documents.poll(hash, () => admit(reply, hash))) ?? sendPending(reply, hash);
      }
      target = targetOf(hash, format, request.query);
      targets.set(request.url, target);
    }
    const { hash, key, rendition, plain } = target;
    const picture =
      (await documents.cached(hash, key)) ??
      (await documents.render({ hash }, [rendition], await admit(reply, hash, plain))).pictures[0]!;
    return sendPicture(reply, picture, rendition.format, IMMUTABLE);
  });

  app.get("/v1/documents/:name/source", async (request: Named, reply) => {
    const source = await catalog.source(hashIn(request.params.name));
    if (!source) throw notFound(request.params.name);
    return reply.type("application/json").header("x-content-type-options", "nosniff").send(source);
  });

  app.get("/v1/documents/:name/log", async (request: Named, reply) => {
    const hash = hashIn(request.params.name);
    const log = (await catalog.log(hash)) ?? ((await documents.poll(hash)) && (await catalog.log(hash)));
    if (log === undefined) return sendPending(reply, hash);
    return reply.type("text/plain; charset=utf-8").header("x-content-type-options", "nosniff").send(log);
  });

  app.post("/v1/lookup", async (request) => {
    const { hashes } = conform(
      LookupSchema,
      parseJson((request.body as Buffer | undefined) ?? Buffer.alloc(0)),
      { pointer: "" },
    );
    const limit = config.limits.batchDocuments;
    if (hashes.length > limit)
      throw new Problem("too_large", `A lookup takes at most ${limit} hashes.`, { pointer: "/hashes" });
    const results = [];
    // In steps, so that a long lookup lets other requests in.
    for (let from = 0; from < hashes.length; from += 250) {
      results.push(
        ...(await Promise.all(
          hashes.slice(from, from + 250).map(async (hash) => (await catalog.handle(hash)) ?? null),
        )),
      );
      if (from + 250 < hashes.length) await new Promise(setImmediate);
    }
    return { results };
  });
}
