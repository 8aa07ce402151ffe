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
import type { Queue } from "./queue/queue.js";

/** A document that passed its checks. One given as `{hash}` has its hash alone. */
export interface Accepted {
  hash: string;
  normal?: { source: string; needs: EngineName[] };
}

export interface Order {
  /** Made in the same job, if the document has to be compiled. */
  renditions?: Rendition[];
  priority?: Priority;
}

/** A handle that is there already, or the promise of one. `stored` resolves before that handle is read. */
export type Progress =
  { handle: Handle } | { handle?: undefined; finished: Promise<Handle>; stored: Promise<void> };

export interface Picture {
  /** Names these bytes for good. */
  key: string;
  bytes: Buffer;
}

export function notFound(hash: string): Problem {
  return new Problem("not_found", `No document has the hash ${hash}.`, { hint: "Post the document first." });
}

/** The way from a request to a handle or a picture: the store first, the queue only on a miss. */
export class Documents {
  /** How often the store had what was asked for, for metrics. */
  readonly tally = { document: { hit: 0, miss: 0 }, rendition: { hit: 0, miss: 0 } };
  private readonly submissions = new SingleFlight<{ finished: Promise<void> }>();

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
  async start({ hash, normal }: Accepted, order: Order = {}): Promise<Progress> {
    const handle = await this.catalog.handle(hash);
    this.tally.document[handle ? "hit" : "miss"]++;
    // Posting a document again mends a source that was lost or damaged.
    if (handle && normal && !(await this.catalog.source(hash)))
      await this.catalog.putSource(hash, normal.source);
    if (handle) return { handle };
    const { finished } = await this.submissions.run(hash, async () => {
      const needs = normal?.needs ?? (await this.needsOf(hash));
      checkEngines(await this.queue.capabilities(needs), needs);
      // Together, since each may be a round trip to Redis.
      const [failure] = await Promise.all([
        this.catalog.failure(hash),
        normal && this.catalog.putSource(hash, normal.source),
      ]);
      if (failure && wouldRecur(failure.problem)) throw failure.problem;
      const { renditions = [], priority = "interactive" } = order;
      return this.queue.submit({ key: hash, hash, renditions, needs, priority });
    });
    const compiled = finished.then(() => this.stored(this.catalog.handle(hash)));
    compiled.catch(() => undefined);
    return { finished: compiled, stored: finished };
  }

  async compile(accepted: Accepted, order: Order = {}): Promise<Handle> {
    const progress = await this.start(accepted, order);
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

  /** A rendition of a document, which is compiled first if need be. */
  async picture(
    accepted: Accepted,
    rendition: Rendition,
    priority: Priority = "interactive",
  ): Promise<Picture> {
    const { hash } = accepted;
    const key = renditionKey(hash, rendition);
    const cached = await this.cached(hash, key);
    if (cached) return cached;
    this.tally.rendition.miss++;
    const order = { renditions: [rendition], priority };
    const progress = await this.start(accepted, order);
    const [handle, made] = progress.handle
      ? [progress.handle, await this.catalog.rendition(key)]
      : await Promise.all([progress.finished, progress.stored.then(() => this.catalog.rendition(key))]);
    if (made) return { key, bytes: made };
    checkRendition(handle, rendition, this.setup.limits.pixels);
    const job: Job = { key, hash, needs: [], ...order };
    await (
      await this.queue.submit(job)
    ).finished;
    return { key, bytes: await this.stored(this.catalog.rendition(key)) };
  }

  private async needsOf(hash: string): Promise<EngineName[]> {
    const document = await this.catalog.document(hash);
    if (!document) throw notFound(hash);
    return normalise(document, { ...this.setup, engines: new Set() }).needs;
  }

  private async stored<T>(result: Promise<T | undefined>): Promise<T> {
    const value = await result;
    if (value) return value;
    throw new Problem("unavailable", "The result left the store before it could be sent.", {
      hint: "Try again.",
    });
  }
}
