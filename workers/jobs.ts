/** Doing a job: compiling a stored document and those nested in it, exporting its renditions, and storing both. */
import pLimit from "p-limit";
import type { Catalog, Drawn } from "../cache/catalog.js";
import type { Document } from "../model/documents/index.js";
import { isReference } from "../model/documents/index.js";
import type { Setup } from "../model/documents/kind.js";
import { normaliseFor } from "../model/documents/resolve.js";
import type { Compiled } from "../model/drawing.js";
import type { Capabilities, EngineName } from "../model/engines.js";
import { checkEngines } from "../model/engines.js";
import { engineOf, makeHandle } from "../model/handle.js";
import { identify, renditionKey } from "../model/hash.js";
import type { CompileEvent, Consumer, Job, Priority } from "../model/job.js";
import { Problem, wouldRecur } from "../model/problem.js";
import type { Rendition } from "../model/rendition.js";
import { checkPage, LONGEST_VECTOR_SIDE, normaliseRendition } from "../model/rendition.js";
import { SingleFlight } from "../model/single-flight.js";
import type { Engines } from "./engines/index.js";
import { render } from "./export/dispatch.js";
import { resolveFiles } from "./files.js";
import type { Typeset } from "./tasks/context.js";
import type { TaskPool } from "./tasks/pool.js";
import type { Commission } from "./workshop.js";

export interface JobsOptions {
  catalog: Catalog;
  setup: Setup;
  /** Told of every compile, for logs and metrics. */
  onCompile?: (event: CompileEvent) => void;
}

/** What jobs are done with. */
export interface Means {
  engines: Engines;
  tasks: TaskPool;
  capabilities: Consumer["capabilities"];
}

/** Where a compile stands among others. */
interface Standing {
  priority: Priority;
  depth: number;
}

/** A document that is at hand. `source` is that of a nested one, which is not stored yet. */
interface Given {
  document: Document | Promise<Document>;
  source?: string;
  /** Starts work on its drawings while they are being stored, so that a label's entries are written together. */
  onDrawn?(drawn: Drawn): unknown;
}

/** How many of a figure's labels are in flight at once: enough to fill TeX's shared runs. */
const NESTED_AT_ONCE = 128;

export class Jobs implements Consumer {
  private readonly catalog: Catalog;
  private readonly compiling = new SingleFlight<Drawn>();

  constructor(
    private readonly options: JobsOptions,
    private readonly means: Means,
  ) {
    this.catalog = options.catalog;
  }

  capabilities(awaited?: readonly EngineName[]): Promise<Capabilities> {
    return this.means.capabilities(awaited);
  }

  async run(job: Job): Promise<void> {
    const { key, hash, priority } = job;
    const standing = { priority, depth: 0 };
    if (key !== hash) return this.pictures(job, await this.drawn(hash, standing));
    // A compile job will need its source, and asking now saves a round trip to Redis.
    const document = this.document(hash);
    document.catch(() => undefined);
    let made: Promise<void> | undefined;
    const onDrawn = (drawn: Drawn): Promise<void> => (made ??= this.pictures(job, drawn));
    await onDrawn(await this.drawn(hash, standing, { document, onDrawn }));
  }

  private async pictures({ key, hash, renditions, priority }: Job, drawn: Drawn): Promise<void> {
    for (const rendition of renditions) {
      const made = this.picture(hash, drawn, rendition, priority);
      // Others may have joined a compile job. One client's rendition must not fail it for them.
      await (key === hash ? made.catch(() => undefined) : made);
    }
  }

  private async picture(
    hash: string,
    drawn: Drawn,
    rendition: Rendition,
    priority: Priority,
  ): Promise<Uint8Array> {
    const key = renditionKey(hash, rendition);
    const bytes = await render(drawn, { rendition, key, priority }, this.means.tasks);
    await this.catalog.putRendition(key, bytes);
    return bytes;
  }

  /** A document's drawings, from the store or by compiling it. */
  private drawn(hash: string, standing: Standing, given?: Given): Promise<Drawn> {
    // A figure that joined one waiting for room at another depth could be the one that holds that room.
    const shareable = standing.depth === 0 || (given && "contents" in given.document);
    return this.compiling.run(shareable ? hash : `${hash}@${standing.depth}`, async () => {
      const stored = (await this.catalog.handle(hash)) && (await this.catalog.drawn(hash));
      if (stored) return stored;
      if (given?.source) {
        const failure = await this.catalog.failure(hash);
        if (failure && wouldRecur(failure.problem)) throw failure.problem;
        await this.catalog.putSource(hash, given.source);
      }
      return this.compile(hash, standing, given ?? { document: this.document(hash) });
    });
  }

  private async document(hash: string): Promise<Document> {
    const document = await this.catalog.document(hash);
    if (document) return document;
    throw new Problem("unknown_hash", `No document has the hash ${hash}.`, {
      hint: "Post that document first.",
    });
  }

  private async compile(hash: string, standing: Standing, given: Given): Promise<Drawn> {
    const document = await given.document;
    const started = performance.now();
    const report = (problem?: Problem): void => {
      const seconds = (performance.now() - started) / 1000;
      this.options.onCompile?.({ hash, engine: engineOf(document), seconds, ...(problem && { problem }) });
    };
    try {
      const compiled = await this.means.engines.compile(document, this.commission(standing));
      if ("page" in document) compiled.page = document.page;
      checkCompiled(compiled);
      const stored = this.catalog.putCompiled(makeHandle(hash, document, compiled), compiled);
      given.onDrawn?.(compiled);
      await stored;
      report();
      return compiled;
    } catch (error) {
      const problem = Problem.from(error);
      report(problem);
      // One that a stop or an outage cut short is queued again when it is next asked for.
      if (problem.code !== "unavailable")
        await this.catalog.putFailure(hash, { problem, log: problem.log }).catch(() => undefined);
      throw problem;
    }
  }

  /** What an engine is given with a document that stands here. */
  commission({ priority, depth }: Standing): Commission {
    const inner = { priority, depth: depth + 1 };
    return {
      priority,
      depth,
      typeset: (inputs) => pLimit(NESTED_AT_ONCE).map(inputs, (input) => this.typeset(input, inner)),
      files: (files) =>
        resolveFiles(files, {
          document: (hash) => this.document(hash),
          picture: async (hash, format) =>
            this.picture(hash, await this.drawn(hash, inner), normaliseRendition({ format }), priority),
        }),
    };
  }

  /** A nested document is compiled here and now: waiting on the queue could wait for ever. */
  private async typeset(input: unknown, standing: Standing): Promise<Typeset | Problem> {
    try {
      const { document, needs } = await normaliseFor(this, input, { setup: this.options.setup });
      checkEngines(await this.capabilities(), needs);
      const { hash, source } = isReference(document) ? { ...document, source: "" } : identify(document);
      const given = isReference(document) ? undefined : { document, source };
      const { pages, page = 0, warnings } = await this.drawn(hash, standing, given);
      return { drawing: pages[page]!, pages, page, warnings };
    } catch (error) {
      return Problem.from(error);
    }
  }
}

function checkCompiled({ pages, page = 0 }: Compiled): void {
  checkPage(page, pages.length);
  if (pages.every(({ width, height }) => Math.max(width, height) <= LONGEST_VECTOR_SIDE)) return;
  throw new Problem("too_large", `A side of the canvas would be more than ${LONGEST_VECTOR_SIDE} pt.`, {
    hint: "Check the document's size, and the positions and scales of its labels.",
  });
}
