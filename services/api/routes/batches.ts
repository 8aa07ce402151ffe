/** Posting a batch, following it, and fetching what it made. */
import { Readable } from "node:stream";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { BatchProgress } from "../../../model/batch.js";
import {
  BATCH_OPTIONS,
  BATCH_PAGE_OPTIONS,
  batchPath,
  hasEnded,
  RESULTS_A_PAGE,
} from "../../../model/batch.js";
import type { Handle } from "../../../model/handle.js";
import { conform } from "../../../model/schema/conform.js";
import { fields } from "../../../model/schema/fields.js";
import { archiveFiles } from "../../batches/archive.js";
import { readBatch } from "../../batches/request.js";
import { readResults } from "../../batches/results.js";
import type { BatchRecord } from "../../batches/storage.js";
import { progressOf } from "../../batches/storage.js";
import { zip } from "../../batches/zip.js";
import type { ApiContext } from "../context.js";
import type { Fields, Query } from "../query.js";
import { splitQuery, waitField } from "../query.js";

export const BATCH_WAIT = { wait: waitField(0) };

type BatchRequest = FastifyRequest<{ Params: { id: string }; Querystring: Query }>;

const Control = fields({ ...BATCH_WAIT, ...BATCH_PAGE_OPTIONS });

/** A page up to this size is sent whole, so that a fault on the way can still be its answer. */
const WHOLE_CHARACTERS = 8 * 2 ** 20;

/** Proxies close a stream that is silent for long. */
const KEEP_ALIVE_MS = 15_000;

/** The id of the last event. A browser that comes back with it is told to stop. */
const LAST_EVENT = "end";

/** Aborts when the client goes, or after `ms`. */
function whileWanted(reply: FastifyReply, ms?: number): AbortSignal {
  const wanted = new AbortController();
  const timer = ms === undefined ? undefined : setTimeout(() => wanted.abort(), ms);
  reply.raw.once("close", () => {
    clearTimeout(timer);
    wanted.abort();
  });
  return wanted.signal;
}

/** Pages are written piece by piece, past the hook that gives other answers' links the API's prefix. */
function mounted(handle: Handle, prefix: string): Handle {
  if (!prefix) return handle;
  const links = Object.entries(handle.links).map(([name, path]) => [name, prefix + path] as const);
  return { ...handle, links: Object.fromEntries(links) };
}

async function wholeIfSmall(pieces: AsyncGenerator<string>): Promise<string | Readable> {
  let text = "";
  while (text.length < WHOLE_CHARACTERS) {
    const { done, value } = await pieces.next();
    if (done) return text;
    text += value;
  }
  const stream = Readable.from(pieces, { objectMode: false });
  stream.unshift(text);
  return stream;
}

async function* events(reports: AsyncIterable<BatchProgress>): AsyncGenerator<string> {
  let [last, sent] = ["", 0];
  for await (const progress of reports) {
    const data = JSON.stringify(progress);
    if (data === last && Date.now() - sent < KEEP_ALIVE_MS) continue;
    yield data === last ? ":\n\n" : `${hasEnded(progress) ? `id: ${LAST_EVENT}\n` : ""}data: ${data}\n\n`;
    [last, sent] = [data, Date.now()];
  }
}

export function batchRoutes(app: FastifyInstance, { batches, documents, config }: ApiContext): void {
  const prefix = app.prefix.replace(/\/$/, "");
  app.addHook("onReady", async () => batches.start());
  app.addHook("preClose", () => batches.stop());

  async function* page(
    record: BatchRecord,
    progress: BatchProgress,
    { offset, limit }: { offset: number; limit: number },
  ): AsyncGenerator<string> {
    const self = prefix + batchPath(record.id);
    const count = Math.max(0, Math.min(limit, RESULTS_A_PAGE, record.total - offset));
    const more = count > 0 && offset + count < record.total;
    const next = `${self}?offset=${offset + count}${count < RESULTS_A_PAGE ? `&limit=${count}` : ""}`;
    const links = { self, events: `${self}/events`, archive: `${self}/archive.zip`, ...(more && { next }) };
    const outcomes =
      progress.done + progress.failed > 0
        ? await batches.outcomes(record, offset, count)
        : Array.from({ length: count }, () => undefined);
    const renditions = record.inline ? [record.inline] : [];
    yield `${JSON.stringify({ ...progress, offset, links }).slice(0, -1)},"results":[`;
    for await (const [index, result] of readResults(outcomes, { documents, from: offset, renditions })) {
      const shown =
        result && "handle" in result
          ? Object.assign(mounted(result.handle, prefix), { svg: result.pictures[0]?.toString() })
          : result;
      yield (index > offset ? "," : "") + JSON.stringify(shown);
    }
    yield "]}";
  }

  async function sendPage(reply: FastifyReply, pieces: AsyncGenerator<string>): Promise<FastifyReply> {
    const body = await wholeIfSmall(pieces);
    return reply.type("application/json").header("cache-control", "no-store").send(body);
  }

  /** The progress at the batch's end, or after `seconds`. */
  async function awaitEnd(
    record: BatchRecord,
    seconds: number,
    reply: FastifyReply,
  ): Promise<BatchProgress | undefined> {
    let last: BatchProgress | undefined;
    if (seconds > 0) for await (last of batches.watch(record, whileWanted(reply, 1000 * seconds)));
    return last;
  }

  const controlOf = (given: Fields): { wait: number; offset: number; limit: number } => {
    const { wait, offset, limit } = conform(Control, given, { pointer: "" });
    return { wait: Number(wait), offset, limit };
  };

  app.post("/v1/batches", async (request: BatchRequest, reply) => {
    const { query, given } = splitQuery(request.query, { query: BATCH_OPTIONS, given: Control.properties });
    const control = controlOf(given);
    const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
    const contentType = request.headers["content-type"] ?? "";
    const record = await batches.create(
      readBatch({ body, contentType, query }, config.limits.batchDocuments),
    );
    request.body = undefined;
    const { id, total } = record;
    const accepted = progressOf(id, { total, done: 0, failed: 0, started: false, cancelled: false });
    const answer = (progress: BatchProgress): Promise<FastifyReply> =>
      sendPage(reply.code(hasEnded(progress) ? 200 : 202), page(record, progress, control));
    reply.header("location", batchPath(id));
    try {
      return await answer((await awaitEnd(record, control.wait, reply)) ?? accepted);
    } catch {
      // The batch is accepted whatever has happened since, and its client must learn its id.
      return answer(accepted);
    }
  });

  app.get("/v1/batches/:id", async (request: BatchRequest, reply) => {
    const control = controlOf(splitQuery(request.query, { given: Control.properties }).given);
    const record = await batches.record(request.params.id);
    const progress = (await awaitEnd(record, control.wait, reply)) ?? (await batches.progress(record));
    return sendPage(reply, page(record, progress, control));
  });

  app.delete("/v1/batches/:id", async (request: BatchRequest, reply) => {
    const control = controlOf(splitQuery(request.query, { given: BATCH_PAGE_OPTIONS }).given);
    const record = await batches.record(request.params.id);
    await batches.cancel(record);
    return sendPage(reply, page(record, await batches.progress(record), control));
  });

  app.get("/v1/batches/:id/events", async (request: BatchRequest, reply) => {
    splitQuery(request.query, {});
    const record = await batches.record(request.params.id);
    if (request.headers["last-event-id"] === LAST_EVENT) return reply.code(204).send();
    reply.type("text/event-stream").headers({ "cache-control": "no-store", "x-accel-buffering": "no" });
    return reply.send(Readable.from(events(batches.watch(record, whileWanted(reply)))));
  });

  app.get("/v1/batches/:id/archive.zip", async (request: BatchRequest, reply) => {
    splitQuery(request.query, {});
    const record = await batches.record(request.params.id);
    const files = archiveFiles(record, { batches, documents, signal: whileWanted(reply) });
    reply.type("application/zip").headers({
      "cache-control": "no-store",
      "content-disposition": `attachment; filename="figtex-${record.id}.zip"`,
    });
    return reply.send(Readable.from(zip(files), { objectMode: false }));
  });
}
