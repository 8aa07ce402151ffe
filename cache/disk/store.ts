import { randomBytes } from "node:crypto";
import { accessSync, constants, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { Problem } from "../../model/problem.js";
import { Chore } from "../chore.js";
import type { EntryKind, Store } from "../store.js";
import { CACHE_KINDS, diskFull, DOCUMENT_KINDS } from "../store.js";
import { HEADER_BYTES, readSized, unseal } from "./entry.js";
import { Eviction } from "./eviction.js";
import { entryPath, errorCode, filesUnder, remove } from "./files.js";
import { checkFormat, MARKER, MARKER_TEXT } from "./format.js";
import { Retention } from "./retention.js";
import { Uses } from "./uses.js";
import { Writer } from "./writer.js";

export interface DiskOptions {
  /** The most that the entries which can be made again may take. */
  capBytes?: number | undefined;
  /** How long a document outlives its last use. For good by default. */
  retentionMs?: number | undefined;
  /** Told of a fault in the work that goes on in the background. */
  onError?: (error: unknown) => void;
}

/** Below this size a blocking read takes less time than handing it to the thread pool. */
const SMALL_BYTES = 256 * 1024;

/** How long a use may wait before it is written down. */
const USE_DELAY_MS = 10_000;

/** No write takes this long, so an older temporary file is a killed process's. */
const ABANDONED_MS = 600_000;

/** An entry that cannot be read is as good as missing: it is made again. */
const UNREADABLE = ["ENOENT", "ENOTDIR", "EISDIR", "EIO", "EBADMSG"];

/** A file for each entry, as KIND/AB/ABCDEF…, written elsewhere and renamed into place. */
export class DiskStore implements Store {
  private readonly id = randomBytes(6).toString("hex");
  private readonly writer = new Writer();
  private readonly uses: Uses;
  private readonly eviction: Eviction;
  private readonly retention: Retention | undefined;
  private readonly chores: Chore[];
  private writes = 0;
  private damaged = 0;
  private closed = false;

  /** Opens or makes the store in `root`. Refuses, untouched, one that a later release wrote. */
  constructor(
    private readonly root: string,
    { capBytes = Infinity, retentionMs, onError = () => undefined }: DiskOptions = {},
  ) {
    this.prepare();
    const uses = new Uses(root, Math.min(USE_DELAY_MS, (retentionMs ?? Infinity) / 10));
    this.uses = uses;
    this.eviction = new Eviction({ root, capBytes, uses, onError });
    this.retention = retentionMs ? new Retention({ root, retentionMs, uses, onError }) : undefined;
    const clearing = new Chore((signal) => this.clearAbandoned(signal), onError);
    clearing.ask();
    this.chores = [clearing, ...(this.retention ? [this.retention.sweeper] : []), this.eviction.sweeper];
  }

  /** For metrics: the size of what the cap covers, and what this process has evicted or found damaged. */
  get figures(): { cacheBytes: number; evicted: number; damaged: number } {
    return { cacheBytes: this.eviction.bytes, evicted: this.eviction.evicted, damaged: this.damaged };
  }

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    const path = entryPath(this.root, kind, key);
    try {
      const size = statSync(path, { throwIfNoEntry: false })?.size;
      if (size === undefined) return undefined;
      const value = unseal((size < SMALL_BYTES && readSized(path, size)) || (await readFile(path)));
      if (value) this.touch(kind, key);
      else this.damaged++;
      return value;
    } catch (error) {
      if (UNREADABLE.includes(errorCode(error) ?? "")) return undefined;
      throw error;
    }
  }

  touch(kind: EntryKind, key: string): void {
    if (CACHE_KINDS.includes(kind)) this.uses.note(kind, key);
    if (this.retention && DOCUMENT_KINDS.includes(kind)) this.uses.note("source", key);
  }

  async put(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    const path = entryPath(this.root, kind, key);
    try {
      await this.writer.write({ key, path, temporary: this.temporaryPath(), value });
    } catch (error) {
      throw diskFull(error, "data folder") ?? error;
    }
    if (CACHE_KINDS.includes(kind)) this.eviction.add(HEADER_BYTES + value.length);
    if (kind === "source") await this.retention?.hold(value);
  }

  /** Makes the folders that entries go in. Each takes longer than the write that would have to make it. */
  async makeFolders(): Promise<void> {
    for (const kind of [...DOCUMENT_KINDS, "rendition"] as const) {
      for (let first = 0; first < 256 && !this.closed; first++) {
        const folder = dirname(entryPath(this.root, kind, first.toString(16).padStart(2, "0")));
        // A write that needs it reports what is wrong.
        await mkdir(folder, { recursive: true }).catch(() => undefined);
      }
    }
  }

  /** Does now all that it would do in the background. */
  async tidy(): Promise<void> {
    for (const chore of this.chores) await chore.run();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.writer.close();
    await Promise.all([this.eviction.close(), ...this.chores.map((chore) => chore.stop())]);
    await this.uses.flush();
  }

  private prepare(): void {
    try {
      const marked = checkFormat(this.root);
      mkdirSync(`${this.root}/tmp`, { recursive: true });
      accessSync(`${this.root}/tmp`, constants.W_OK);
      if (marked) return;
      const temporary = this.temporaryPath();
      writeFileSync(temporary, MARKER_TEXT, { flush: true });
      renameSync(temporary, `${this.root}/${MARKER}`);
    } catch (error) {
      if (error instanceof Problem) throw error;
      const detail = `The data folder cannot be used (${errorCode(error)}).`;
      const hint = "Set FIGTEX_DATA_DIR to a folder that this user may write to.";
      throw diskFull(error, "data folder") ?? new Problem("unavailable", detail, { hint }, error);
    }
  }

  private async clearAbandoned(signal: AbortSignal): Promise<void> {
    for await (const { path, stats } of filesUnder(`${this.root}/tmp`, signal))
      if (Date.now() - stats.mtimeMs > ABANDONED_MS) await remove(path);
  }

  private temporaryPath(): string {
    return `${this.root}/tmp/${this.id}-${this.writes++}`;
  }
}
