import type { Catalog } from "../cache/catalog.js";
import { isReference, normalise } from "../model/documents/index.js";
import type { Setup } from "../model/documents/kind.js";
import { normaliseFor } from "../model/documents/resolve.js";
import type { EngineName } from "../model/engines.js";
import { checkEngines } from "../model/engines.js";
import type { Handle } from "../model/handle.js";
import { identify, renditionKey } from "../model/hash.js";
import type { Job, Priority } from "../model/job.js";
import { Problem, wouldRecur } from "../model/problem.js";
import type { Rendition } from "../model/rendition.js";
import { checkRendition } from "../model/rendition.js";
import { SingleFlight } from "../model/single-flight.js";
import type { Queue, Ticket } from "./queue/queue.js";

/** A document that passed its checks. One given as `{hash}` has its hash alone. */
export interface Accepted {
  hash: string;
  normal?: { source: string; needs: EngineName[] };
}

/** A handle that is there already, or the promise of one. */
export type Progress = { handle: Handle } | { handle?: undefined; finished: Promise<Handle> };

export interface Picture {
  /** Names these bytes for good. */
  key: string;
  bytes: Buffer;
}

export function notFound(hash: string): Problem {
  return new Problem("not_found", `No document has the hash ${hash}.`, { hint: "Post the document first." });
}

function stored<T>(result: T | undefined): T {
  if (result) return result;
  throw new Problem("unavailable", "The result left the store before it could be sent.", {
    hint: "Try again.",
  });
}

/** The way from a request to a handle or a picture: the store first, the queue only on a miss. */
export class Documents {
  /** How often the store had what was asked for, for metrics. */
  readonly tally = { document: { hit: 0, miss: 0 }, rendition: { hit: 0, miss: 0 } };
  private readonly submissions = new SingleFlight<Ticket>();

  constructor(
    readonly catalog: Catalog,
    readonly queue: Queue,
    readonly setup: Setup,
  ) {}

  /** Checks, normalises and hashes a document. `pointer` is its place in the request. */
  async accept(input: unknown, pointer = ""): Promise<Accepted> {
    const { document, needs } = await normaliseFor(this.queue, input, { setup: this.setup, pointer });
    if (isReference(document)) return { hash: document.hash };
    const { hash, source } = identify(document);
    return { hash, normal: { source, needs } };
  }

  /** Has the document compiled, unless it is already. Resolves once the work is queued. */
  async start(accepted: Accepted): Promise<Progress> {
    const handle = await this.catalog.handle(accepted.hash);
    this.tally.document[handle ? "hit" : "miss"]++;
    if (handle) {
      await this.mend(accepted);
      return { handle };
    }
    const ticket = await this.submit(accepted, { renditions: [], priority: "interactive" });
    const finished = ticket.finished.then(async () => stored(await this.catalog.handle(accepted.hash)));
    finished.catch(() => undefined);
    return { finished };
  }

  async compile(accepted: Accepted): Promise<Handle> {
    const progress = await this.start(accepted);
    return progress.handle ?? progress.finished;
  }

  /**
   * The handle of a document that was posted, or undefined while it compiles. One whose job was lost
   * with a process is queued again, unless `beforeWork` refuses.
   */
  async poll(hash: string, beforeWork?: () => Promise<unknown>): Promise<Handle | undefined> {
    const handle = await this.catalog.handle(hash);
    if (handle) this.tally.document.hit++;
    if (handle || (await this.queue.isPending(hash))) return handle;
    const failure = await this.catalog.failure(hash);
    if (failure) throw failure.problem;
    await beforeWork?.();
    return (await this.start({ hash })).handle;
  }

  /** The document's rendition with this key, if the store has it. */
  async cached(hash: string, key: string): Promise<Picture | undefined> {
    const bytes = await this.catalog.rendition(key);
    if (!bytes) return undefined;
    this.tally.rendition.hit++;
    this.catalog.touch(hash);
    return { key, bytes };
  }

  /** A document's handle and renditions. If it has to be compiled, they are made in the same job. */
  async render(
    accepted: Accepted,
    renditions: Rendition[],
    priority: Priority = "interactive",
  ): Promise<{ handle: Handle; pictures: Picture[] }> {
    const { hash } = accepted;
    const keys = renditions.map((rendition) => renditionKey(hash, rendition));
    // Together, since each may be a round trip to Redis.
    const read = (): Promise<[Handle | undefined, ...(Buffer | undefined)[]]> =>
      Promise.all([this.catalog.handle(hash), ...keys.map((key) => this.catalog.rendition(key))]);
    let [known, ...found] = await read();
    this.tally.document[known ? "hit" : "miss"]++;
    for (const bytes of found) this.tally.rendition[bytes ? "hit" : "miss"]++;
    if (!known) {
      const { finished } = await this.submit(accepted, { renditions, priority });
      [known, ...found] = await finished.then(read);
    } else await this.mend(accepted);
    const handle = stored(known);
    const pictures: Picture[] = [];
    for (const [index, rendition] of renditions.entries()) {
      const key = keys[index]!;
      pictures.push({
        key,
        bytes: found[index] ?? (await this.export(handle, { key, rendition, priority })),
      });
    }
    return { handle, pictures };
  }

  /** Stores the source and queues the job that compiles it. */
  private submit({ hash, normal }: Accepted, order: Pick<Job, "renditions" | "priority">): Promise<Ticket> {
    return this.submissions.run(hash, async () => {
      const needs = normal?.needs ?? (await this.needsOf(hash));
      checkEngines(await this.queue.capabilities(needs), needs);
      // The job need not wait for its source's write: a store gives a source that is on its way.
      const saved = normal && this.catalog.putSource(hash, normal.source);
      const queued = this.catalog.failure(hash).then((failure) => {
        if (failure && wouldRecur(failure.problem)) throw failure.problem;
        return this.queue.submit({ key: hash, hash, needs, ...order });
      });
      const [ticket] = await Promise.all([queued, saved]);
      return ticket;
    });
  }

  private async export(
    handle: Handle,
    { key, rendition, priority }: { key: string; rendition: Rendition; priority: Priority },
  ): Promise<Buffer> {
    checkRendition(handle, rendition, this.setup.limits.pixels);
    const job: Job = { key, hash: handle.hash, needs: [], renditions: [rendition], priority };
    const { finished } = await this.queue.submit(job);
    return stored(await finished.then(() => this.catalog.rendition(key)));
  }

  /** Posting a document again mends a source that was lost or damaged. */
  private async mend({ hash, normal }: Accepted): Promise<void> {
    // A hit stays a hit while Redis is away.
    if (normal && !(await this.catalog.source(hash).catch(() => true)))
      await this.catalog.putSource(hash, normal.source);
  }

  private async needsOf(hash: string): Promise<EngineName[]> {
    const document = await this.catalog.document(hash);
    if (!document) throw notFound(hash);
    return normalise(document, { ...this.setup, engines: new Set() }).needs;
  }
}
