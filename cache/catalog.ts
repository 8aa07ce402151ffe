import { deserialize, serialize } from "node:v8";
import type { Document } from "../model/documents/index.js";
import type { Compiled } from "../model/drawing.js";
import type { Handle } from "../model/handle.js";
import type { ProblemJson } from "../model/problem.js";
import { Problem } from "../model/problem.js";
import type { Store } from "./store.js";

/** Long enough for a client that polls to learn the cause, short enough for a mended machine to count. */
const FAILURE_MS = 60_000;

export interface Failure {
  problem: Problem;
  log: string;
}

/** A compiled document without what its handle's entry holds. */
export type Drawn = Omit<Compiled, "log" | "extras">;

/** The store's entries as values. This is the one place that knows their encodings. */
export class Catalog {
  constructor(readonly store: Store) {}

  /** The normalised document's canonical JSON, whose SHA-256 is `hash`. */
  source(hash: string): Promise<Buffer | undefined> {
    return this.store.get("source", hash);
  }

  async document(hash: string): Promise<Document | undefined> {
    const source = await this.source(hash);
    return source && (JSON.parse(source.toString()) as Document);
  }

  putSource(hash: string, source: string): Promise<void> {
    return this.store.put("source", hash, Buffer.from(source));
  }

  /** A handle's entry is its JSON, a line feed, then the engine's log. */
  async handle(hash: string): Promise<Handle | undefined> {
    const entry = await this.store.get("handle", hash);
    return entry && (JSON.parse(entry.toString("utf8", 0, entry.indexOf("\n"))) as Handle);
  }

  async log(hash: string): Promise<string | undefined> {
    const entry = await this.store.get("handle", hash);
    return entry ? entry.toString("utf8", entry.indexOf("\n") + 1) : (await this.failure(hash))?.log;
  }

  async drawn(hash: string): Promise<Drawn | undefined> {
    const entry = await this.store.get("drawing", hash);
    try {
      return entry && (deserialize(entry) as Drawn);
    } catch {
      // Node reads what any older Node serialised. A newer one's drawing is compiled again.
      return undefined;
    }
  }

  /** The handle goes last: whoever finds it finds the drawing too. */
  async putCompiled(handle: Handle, { pages, page, warnings, log }: Compiled): Promise<void> {
    await Promise.all([
      this.store.put("drawing", handle.hash, serialize({ pages, page, warnings })),
      this.store.put("handle", handle.hash, Buffer.from(`${JSON.stringify(handle)}\n${log}`)),
    ]);
  }

  rendition(key: string): Promise<Buffer | undefined> {
    return this.store.get("rendition", key);
  }

  /** Counts as a use of the document, for one who needs only a rendition of it. */
  touch(hash: string): void {
    this.store.touch?.("source", hash);
  }

  putRendition(key: string, bytes: Uint8Array): Promise<void> {
    return this.store.put("rendition", key, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  }

  /** Why the document failed, if it did so recently. */
  async failure(hash: string): Promise<Failure | undefined> {
    const entry = await this.store.get("failure", hash);
    if (!entry) return undefined;
    const { problem, log, at } = JSON.parse(entry.toString()) as {
      problem: ProblemJson;
      log: string;
      at: number;
    };
    return Date.now() - at < FAILURE_MS ? { problem: Problem.fromJSON(problem), log } : undefined;
  }

  putFailure(hash: string, failure: Failure): Promise<void> {
    return this.store.put("failure", hash, Buffer.from(JSON.stringify({ ...failure, at: Date.now() })));
  }
}
