/**
 * Batches in a folder that several processes may share: ID.json (the record), ID.journal and, until the batch
 * ends, open/ID.documents and open/ID.lease.
 */
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, watch, writeFileSync } from "node:fs";
import { mkdir, open, readdir, rename, stat, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import { diskFull } from "../../cache/store.js";
import type { JournalEntry } from "./journal.js";
import { Journal } from "./journal.js";
import type { BatchRecord, BatchStorage, Outcome, Tally } from "./storage.js";
import { isOver, LEASE_MS, readRecord } from "./storage.js";

const HOUR_MS = 3_600_000;

interface Holder {
  host: string;
  pid: number;
  token: string;
}

async function sync(path: string): Promise<void> {
  const file = await open(path, "r");
  await file.sync().finally(() => file.close());
}

function hasDied({ host, pid }: Holder): boolean {
  try {
    if (host === hostname()) process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

export class DiskBatches implements BatchStorage {
  private readonly self: Holder = { host: hostname(), pid: process.pid, token: randomUUID() };
  private readonly opened = new LRUCache<string, { record: BatchRecord; journal: Journal }>({ max: 64 });
  private nextSweep = 0;

  /** A batch is removed `keepMs` after it ends. */
  constructor(
    private readonly root: string,
    private readonly keepMs: number,
  ) {}

  async create(record: BatchRecord, parts: Buffer[]): Promise<void> {
    const paths = this.pathsOf(record.id);
    try {
      await mkdir(join(this.root, "open"), { recursive: true });
      await Promise.all([
        writeFile(paths.documents, parts, { flush: true }),
        writeFile(paths.draft, JSON.stringify(record), { flush: true }),
      ]);
      await rename(paths.draft, paths.record);
      await Promise.all([this.root, join(this.root, "open")].map(sync));
    } catch (error) {
      this.remove(record.id);
      throw diskFull(error, "data folder") ?? error;
    }
  }

  async record(id: string): Promise<BatchRecord | undefined> {
    return this.open(id)?.record;
  }

  async tally(id: string): Promise<Tally | undefined> {
    return this.open(id)?.journal.read();
  }

  async part({ id, parts }: BatchRecord, index: number): Promise<Buffer | undefined> {
    const path = this.pathsOf(id).documents;
    if (!existsSync(path)) return undefined;
    const position = parts.slice(0, index).reduce((sum, { bytes }) => sum + bytes, 0);
    const file = await open(path, "r");
    const buffer = Buffer.alloc(parts[index]!.bytes);
    const { bytesRead } = await file.read({ buffer, position }).finally(() => file.close());
    return buffer.subarray(0, bytesRead);
  }

  async outcomes(id: string, from: number, count: number): Promise<(Outcome | undefined)[]> {
    return this.open(id)?.journal.outcomes(from, count) ?? [];
  }

  settle(id: string, outcomes: [number, Outcome][]): Promise<void> {
    return this.write(id, outcomes);
  }

  cancel(id: string): Promise<void> {
    return this.write(id, ["cancelled"], true);
  }

  async unfinished(): Promise<string[]> {
    if (!existsSync(join(this.root, "open"))) return [];
    if (Date.now() >= this.nextSweep) await this.sweep();
    const names = await readdir(join(this.root, "open"));
    return names.flatMap((name) => /^(\w+)\.documents$/.exec(name)?.[1] ?? []);
  }

  watch(listener: () => void): (() => void) | undefined {
    try {
      mkdirSync(join(this.root, "open"), { recursive: true });
      const watcher = watch(join(this.root, "open"), { persistent: false }, listener).on("error", listener);
      // Asking is also what sweeps.
      const timer = setInterval(listener, Math.min(this.keepMs, HOUR_MS)).unref();
      return () => {
        watcher.close();
        clearInterval(timer);
      };
    } catch {
      return undefined;
    }
  }

  async claim(id: string): Promise<boolean> {
    const tally = await this.tally(id);
    if (tally && isOver(tally)) await this.dropDocuments(id);
    if (!tally || isOver(tally)) return false;
    const holder = this.holder(id);
    if (holder && holder.token !== this.self.token && !hasDied(holder)) return false;
    writeFileSync(this.pathsOf(id).lease, JSON.stringify(this.self));
    if (!tally.started) await this.write(id, ["started"]);
    return true;
  }

  async release(id: string): Promise<void> {
    const tally = await this.tally(id);
    if (tally && isOver(tally)) await this.dropDocuments(id);
    else if (this.holder(id)?.token === this.self.token) rmSync(this.pathsOf(id).lease, { force: true });
  }

  private pathsOf(id: string): Record<"record" | "draft" | "journal" | "documents" | "lease", string> {
    const [kept, passing] = [join(this.root, id), join(this.root, "open", id)];
    return {
      record: `${kept}.json`,
      draft: `${kept}.draft`,
      journal: `${kept}.journal`,
      documents: `${passing}.documents`,
      lease: `${passing}.lease`,
    };
  }

  private open(id: string): { record: BatchRecord; journal: Journal } | undefined {
    const paths = this.pathsOf(id);
    if (!existsSync(paths.record)) return undefined;
    if (!this.opened.has(id)) {
      const record = readRecord(readFileSync(paths.record, "utf8"));
      this.opened.set(id, { record, journal: new Journal(paths.journal, record.total) });
    }
    return this.opened.get(id);
  }

  private async write(id: string, entries: JournalEntry[], flush = false): Promise<void> {
    const journal = this.open(id)?.journal;
    if (!journal || isOver(await journal.read())) return;
    try {
      journal.append(entries, { flush });
    } catch (error) {
      throw diskFull(error, "data folder") ?? error;
    }
  }

  /** The outcomes reach the disk before the documents go that could give them again. */
  private async dropDocuments(id: string): Promise<void> {
    const { journal, documents, lease } = this.pathsOf(id);
    if (existsSync(journal)) await sync(journal);
    for (const path of [lease, documents]) rmSync(path, { force: true });
  }

  private holder(id: string): Holder | undefined {
    const { lease } = this.pathsOf(id);
    try {
      const fresh = Math.abs(Date.now() - statSync(lease).mtimeMs) < LEASE_MS;
      return fresh ? (JSON.parse(readFileSync(lease, "utf8")) as Holder) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Removes the batches past their time, and what a crash left of any that was never accepted. */
  private async sweep(): Promise<void> {
    this.nextSweep = Date.now() + Math.min(this.keepMs, HOUR_MS);
    const names = [...(await readdir(this.root)), ...(await readdir(join(this.root, "open")))];
    for (const id of new Set(names.flatMap((name) => /^(\w+)\./.exec(name)?.[1] ?? []))) {
      const paths = this.pathsOf(id);
      const accepted = existsSync(paths.record);
      if (accepted && existsSync(paths.documents)) continue;
      const found = await Promise.all(Object.values(paths).map((path) => stat(path).catch(() => undefined)));
      const changed = Math.max(...found.map((each) => each?.mtimeMs ?? 0));
      if (Date.now() - changed > (accepted ? this.keepMs : HOUR_MS)) this.remove(id);
    }
  }

  private remove(id: string): void {
    this.opened.delete(id);
    for (const path of Object.values(this.pathsOf(id))) rmSync(path, { force: true });
  }
}
