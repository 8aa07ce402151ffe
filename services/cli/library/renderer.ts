/** Rendering inside the caller's own program. */
import { pino } from "pino";
import { onExit } from "signal-exit";
import type { Capabilities } from "../../../model/engines.js";
import { ENGINE_NAMES } from "../../../model/engines.js";
import type { Handle } from "../../../model/handle.js";
import { Problem } from "../../../model/problem.js";
import { MEDIA_TYPES, normaliseRendition, pageSize } from "../../../model/rendition.js";
import { isRecord } from "../../../model/schema/conform.js";
import { unlessAborted } from "../../client/abort.js";
import type { UploadOptions } from "../../client/client.js";
import type { OrFormat } from "../../client/format.js";
import { optionsOf } from "../../client/format.js";
import type { Rendered } from "../../client/types.js";
import type { Config } from "../../config/index.js";
import type { Runtime } from "../runtime.js";
import { openRuntime } from "../runtime.js";
import type { Options } from "./settings.js";
import { configOf } from "./settings.js";
import type { Source } from "./source.js";
import { documentOf } from "./source.js";

/** Its methods are the client's of the same names, and reject with a Problem. */
export interface Renderer {
  /** SVG by default. */
  render(source: Source, options?: OrFormat<UploadOptions>): Promise<Rendered & { bytes: Buffer }>;
  compile(source: Source, options?: UploadOptions): Promise<Handle>;
  /** Tries every engine, and tells which work. */
  engines(): Promise<Capabilities>;
  /** Waits for the calls in hand, then stops the engines. A program may also just end. */
  close(): Promise<void>;
}

/** The longest that a timer can wait. */
const FOR_EVER_MS = 2 ** 31 - 1;

class LocalRenderer implements Renderer {
  private opened: Promise<Runtime> | undefined;
  private closed: Promise<void> | undefined;
  private forgetExit: (() => void) | undefined;
  private readonly calls = new Set<Promise<unknown>>();

  constructor(private readonly config: Config) {}

  async render(source: Source, given: OrFormat<UploadOptions> = {}): Promise<Rendered & { bytes: Buffer }> {
    const { fields, signal, ...options } = optionsOf<UploadOptions>(given);
    return this.useUntil(signal, async ({ documents }) => {
      const document = await documentOf(source, fields);
      // A document that names its page gets that page alone, as it does over HTTP.
      const page = isRecord(document) && "page" in document && document.page === 0 ? { page: 0 } : {};
      const rendition = normaliseRendition({ ...page, ...options, format: options.format ?? "svg" });
      const accepted = await documents.accept(document);
      const { handle, pictures } = await documents.render(accepted, [rendition]);
      const { width, height } = pageSize(handle, rendition);
      // The store keeps these bytes in memory, and the caller may write to its own.
      const picture = {
        bytes: Buffer.from(pictures[0]!.bytes),
        mediaType: MEDIA_TYPES[rendition.format],
        hash: handle.hash,
      };
      return { ...picture, width, height, depth: handle.depth, warnings: handle.warnings.length };
    });
  }

  compile(source: Source, { fields, signal }: UploadOptions = {}): Promise<Handle> {
    return this.useUntil(signal, async ({ documents }) =>
      documents.compile(await documents.accept(await documentOf(source, fields))),
    );
  }

  engines(): Promise<Capabilities> {
    return this.use(({ documents }) => documents.queue.capabilities(ENGINE_NAMES));
  }

  close(): Promise<void> {
    this.closed ??= this.holding(
      Promise.allSettled(this.calls).then(async () => {
        await (await this.opened?.catch(() => undefined))?.close(0);
        this.forgetExit?.();
      }),
    );
    return this.closed;
  }

  private async open(): Promise<Runtime> {
    const logger = pino({ enabled: false }, { write: () => undefined });
    const runtime = await openRuntime(this.config, { worker: true, logger });
    this.forgetExit = onExit(runtime.worker!.unref());
    return runtime;
  }

  /** As with the client, a signal stops the waiting and not the work. */
  private async useUntil<T>(
    signal: AbortSignal | undefined,
    work: (runtime: Runtime) => Promise<T>,
  ): Promise<T> {
    signal?.throwIfAborted();
    return unlessAborted(this.use(work), signal);
  }

  private async use<T>(work: (runtime: Runtime) => Promise<T>): Promise<T> {
    if (this.closed) throw new Problem("unavailable", "The renderer is closed.", { hint: "Create another." });
    this.opened ??= this.open();
    try {
      return await this.holding(this.opened.then(work));
    } catch (error) {
      // There is no log here to keep a cause from, and the caller is the operator.
      const problem = Problem.from(error);
      if (problem.code !== "internal" || !(problem.cause instanceof Error)) throw problem;
      throw new Problem("internal", problem.cause.message, {}, problem.cause);
    }
  }

  /** The engines do not keep the program alive, so a timer does while there is work. */
  private holding<T>(call: Promise<T>): Promise<T> {
    const timer = setInterval(() => undefined, FOR_EVER_MS);
    this.calls.add(call);
    return call.finally(() => {
      clearInterval(timer);
      this.calls.delete(call);
    });
  }
}

/** Nothing starts before the first call, and then only the engines that it needs. */
export function createRenderer(options: Options = {}): Renderer {
  return new LocalRenderer({ ...configOf(options), redisUrl: undefined });
}
