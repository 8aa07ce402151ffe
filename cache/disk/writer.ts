/**
 * Gathers the writes of one turn of the event loop. A few small ones are made on the spot, which is quicker than
 * handing them over. More go to a thread, so that a batch's files are written on another core.
 */
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { MEGABYTE } from "../../model/limits.js";
import type { Fault, Write } from "./entry.js";
import { writeEntries } from "./entry.js";
import type { Packed } from "./thread.js";

/** A label's own writes. */
const FEW = 3;

/** Writing this much would hold up the event loop for longer than a request should wait. */
const LARGE_BYTES = 2 * MEGABYTE;

/** The thread holds some 10 MB, which an idle service gives back. */
const IDLE_MS = 30_000;

type Faults = (Fault | undefined)[];

/** The package names itself, which finds the built program from the sources and from dist alike. */
function threadProgram(): string {
  const root = dirname(createRequire(import.meta.url).resolve("figtex/package.json"));
  return join(root, "dist/cache/disk/thread.js");
}

/** What a thread fails to write, for any reason but the disk's, is written here after all. */
class WriterThread {
  ready = false;
  ended = false;
  private readonly worker: Worker;
  private readonly handed: { writes: Write[]; resolve(faults: Faults): void }[] = [];
  private readonly idle: NodeJS.Timeout;

  constructor() {
    // The flags of a program that embeds the store may not suit a thread.
    this.worker = new Worker(threadProgram(), {
      execArgv: [],
      env: {},
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
    this.idle = setTimeout(() => this.handed.length === 0 && this.end(), IDLE_MS).unref();
    this.worker.on("message", (faults: Faults) => {
      this.ready = true;
      this.handed.shift()?.resolve(faults);
      this.idle.refresh();
      if (this.handed.length === 0) this.worker.unref();
    });
    this.worker.on("error", () => undefined).on("exit", () => this.end());
    void this.write([]);
    this.worker.unref();
  }

  write(writes: Write[]): Promise<Faults> {
    // The values go in one buffer: each buffer costs about as much to hand over as to write.
    const bytes = Buffer.allocUnsafeSlow(writes.reduce((sum, { value }) => sum + value.length, 0));
    let at = 0;
    const packed = writes.map(({ key, path, temporary, value }): Packed["writes"][number] => {
      bytes.set(value, at);
      return [key, path, temporary, at, (at += value.length)];
    });
    // It is copied, since the first transfer of a buffer makes V8 drop all optimised code that reads any.
    this.worker.postMessage({ writes: packed, bytes: bytes.buffer } satisfies Packed);
    this.worker.ref();
    return new Promise((resolve) => this.handed.push({ writes, resolve }));
  }

  end(): void {
    this.ended = true;
    clearTimeout(this.idle);
    void this.worker.terminate();
    for (const { writes, resolve } of this.handed.splice(0)) resolve(writeEntries(writes));
  }
}

export class Writer {
  private gathered: { writes: Write[]; faults: Promise<Faults> } | undefined;
  private readonly underWay = new Set<Promise<Faults>>();
  private thread: WriterThread | undefined;
  private forbidden = false;

  /** Resolves once the entry is in place. */
  async write(write: Write): Promise<void> {
    const { writes, faults } = (this.gathered ??= this.gather());
    const index = writes.push(write) - 1;
    const fault = (await faults)[index];
    if (fault) throw Object.assign(new Error(fault.message), fault);
  }

  /** Finishes the writes that were asked for. */
  async close(): Promise<void> {
    while (this.underWay.size > 0) await Promise.all(this.underWay);
    this.thread?.end();
  }

  private gather(): NonNullable<Writer["gathered"]> {
    const writes: Write[] = [];
    const faults = new Promise(setImmediate).then(() => {
      this.gathered = undefined;
      return this.make(writes);
    });
    this.underWay.add(faults);
    void faults.then(() => this.underWay.delete(faults));
    return { writes, faults };
  }

  private make(writes: Write[]): Faults | Promise<Faults> {
    const large = writes.some(({ value }) => value.length > LARGE_BYTES);
    if (writes.length <= FEW && !large) return writeEntries(writes);
    const thread = this.running();
    try {
      if (thread && (thread.ready || large)) return thread.write(writes);
    } catch {
      // There is no memory left for the copies.
    }
    return writeEntries(writes);
  }

  /** A program may be forbidden threads, so one that could not start is not tried again. */
  private running(): WriterThread | undefined {
    if (this.thread?.ended) [this.forbidden, this.thread] = [!this.thread.ready, undefined];
    try {
      if (!this.forbidden) this.thread ??= new WriterThread();
    } catch {
      this.forbidden = true;
    }
    return this.thread;
  }
}
