import { Batch } from "./batch.js";
import { bodyOf } from "./body.js";
import type { OrFormat } from "./format.js";
import { optionsOf } from "./format.js";
import { hashOf } from "./hash.js";
import { Labels } from "./labels.js";
import type { Connection } from "./transport.js";
import { address, Transport } from "./transport.js";
import type { Abortable, BatchPage, Engines, FigtexDocument, Handle, Label } from "./types.js";
import type { Picture, RawFile, Reference, Rendered, Rendition } from "./types.js";

export interface ClientOptions extends Connection {
  /** A cache in front of the service, which `picture` tries first. It is sent no key. */
  cdn?: string | URL | undefined;
  /** The service's set-up as `engines()` gives it, for hashing where it is not the usual one. */
  setup?: Engines | undefined;
  /** How many labels are remembered. 5,000 by default. */
  remember?: number | undefined;
}

export interface UploadOptions extends Abortable {
  /** For a raw file: the document's other fields, such as `type`, `engine` or `crop`. */
  fields?: Record<string, unknown> | undefined;
}

export interface BatchOptions extends Abortable {
  renditions?: Rendition[] | undefined;
  /** Puts each document's SVG in its result. */
  inline?: "svg" | undefined;
  /** Seconds that the post itself waits for the end. */
  wait?: number | undefined;
}

/** Shorter than the minute after which proxies tend to drop a silent request. */
const WAIT = 30;

function hashIn(document: Reference | string): string {
  return typeof document === "string" ? document : document.hash;
}

function pathOf(document: Reference | string): string {
  return `/v1/documents/${encodeURIComponent(hashIn(document))}`;
}

async function pictureIn(response: Response, hash: string): Promise<Picture> {
  const mediaType = response.headers.get("content-type")?.split(";")[0] ?? "";
  // A front-end's own server tends to answer any path with its page.
  if (!/^(image\/|application\/(pdf|octet-stream))/.test(mediaType)) throw new SyntaxError("Not a picture.");
  return { bytes: new Uint8Array(await response.arrayBuffer()), mediaType, hash };
}

async function renderedIn(response: Response): Promise<Rendered> {
  const number = (name: string): number => Number(response.headers.get(`figtex-${name}`));
  const picture = await pictureIn(response, response.headers.get("figtex-hash") ?? "");
  const size = { width: number("width"), height: number("height"), depth: number("depth") };
  return { ...picture, ...size, warnings: number("warnings") };
}

export class Client {
  private readonly transport: Transport;
  private readonly labels: Labels;

  constructor(private readonly options: ClientOptions = {}) {
    this.transport = new Transport(options);
    this.labels = new Labels(
      async (documents, signal) =>
        (await this.batch(documents, { inline: "svg", wait: WAIT, signal })).results(),
      options.remember ?? 5000,
    );
  }

  /** A label's handle and SVG. Calls in the same tick travel as one batch, and results are remembered. */
  label(document: FigtexDocument, options: Abortable = {}): Promise<Label> {
    return this.labels.get(document, options);
  }

  /** The handle of a document or a file, however long it takes to compile. */
  compile(source: FigtexDocument | RawFile, { fields, signal }: UploadOptions = {}): Promise<Handle> {
    const call = { ...bodyOf(source), query: { ...fields, wait: WAIT }, signal };
    return this.transport.finished("/v1/documents", call, (response) => response.json() as Promise<Handle>);
  }

  /** Compiles and fetches the picture in one round trip. SVG by default. */
  render(source: FigtexDocument | RawFile, options: OrFormat<UploadOptions> = {}): Promise<Rendered> {
    const { format = "svg", fields, signal, ...rendition } = optionsOf<UploadOptions>(options);
    const call = { ...bodyOf(source), query: { ...fields, ...rendition, wait: WAIT }, signal };
    return this.transport.finished(`/v1/render.${format}`, call, renderedIn);
  }

  /** As `render`, but first asks the CDN, or else the service, for the picture under its locally found hash. */
  async picture(document: FigtexDocument, options: OrFormat<Abortable> = {}): Promise<Picture> {
    const { format = "svg", signal, ...query } = optionsOf<Abortable>(options);
    const { cdn, fetch } = this.options;
    const cache = cdn === undefined ? this.transport : new Transport({ url: cdn, fetch, retries: 0 });
    try {
      const hash = await this.hash(document);
      return await cache.send(`${pathOf(hash)}.${format}`, { query, signal }, (answer) =>
        pictureIn(answer, hash),
      );
    } catch {
      // Whatever kept the picture back, the service has the last word.
      const { bytes, mediaType, hash } = await this.render(document, options);
      return { bytes, mediaType, hash };
    }
  }

  /** A document's hash, found with no request. */
  hash(document: FigtexDocument): Promise<string> {
    return hashOf(document, this.options.setup);
  }

  /** The address of a compiled document's picture: on the CDN, if there is one. */
  url(document: Reference | string, options: OrFormat = {}): string {
    const { format = "svg", ...query } = optionsOf(options);
    return address(this.options.cdn ?? this.transport.url, `${pathOf(document)}.${format}`, query);
  }

  /** The handles of those hashes that are compiled, and null for the rest. Compiles nothing. */
  async lookup(hashes: (Reference | string)[], { signal }: Abortable = {}): Promise<(Handle | null)[]> {
    const call = { ...bodyOf({ hashes: hashes.map(hashIn) }), signal };
    return (await this.transport.json<{ results: (Handle | null)[] }>("/v1/lookup", call)).results;
  }

  /** A stored document in its normal form. */
  source(document: Reference | string, { signal }: Abortable = {}): Promise<FigtexDocument> {
    return this.transport.json(`${pathOf(document)}/source`, { signal });
  }

  /** The engine's log. */
  log(document: Reference | string, { signal }: Abortable = {}): Promise<string> {
    return this.transport.finished(`${pathOf(document)}/log`, { signal }, (response) => response.text());
  }

  /** Starts a batch. The signal stops the client's waiting, here and in the batch's calls; `cancel` stops the work. */
  async batch(documents: Iterable<FigtexDocument>, options: BatchOptions = {}): Promise<Batch> {
    const { renditions, inline, wait, signal } = options;
    // A string is iterable too, and would be a label for each letter.
    const listed = typeof documents === "string" ? [documents] : [...documents];
    const call = { ...bodyOf({ documents: listed, renditions, inline }), query: { wait }, signal };
    const first = await this.transport.json<BatchPage>("/v1/batches", call);
    return new Batch(this.transport, first.id, { first, signal });
  }

  /** A batch that was started earlier, by its id. */
  openBatch(id: string, { signal }: Abortable = {}): Batch {
    return new Batch(this.transport, id, { signal });
  }

  /** What the service has installed, its templates and its limits. */
  engines({ signal }: Abortable = {}): Promise<Engines> {
    return this.transport.json("/v1/engines", { signal });
  }
}

/** Takes its options, or only the service's address. */
export function createClient(options?: ClientOptions | string | URL): Client {
  return new Client(typeof options === "string" || options instanceof URL ? { url: options } : options);
}
