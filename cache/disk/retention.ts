/** Removes the documents that nobody has used for a time, unless one that stays refers to them. */
import { readFile, stat, utimes } from "node:fs/promises";
import { Chore } from "../chore.js";
import { referencesIn } from "../references.js";
import { CACHE_KINDS } from "../store.js";
import { entryPath, filesUnder, remove, unlessMissing } from "./files.js";
import type { Uses } from "./uses.js";

export interface RetentionOptions {
  root: string;
  retentionMs: number;
  uses: Uses;
  onError: (error: unknown) => void;
}

/** A document's last use is the time of its source's file. */
export class Retention {
  readonly sweeper: Chore;

  constructor(private readonly options: RetentionOptions) {
    this.sweeper = new Chore((signal) => this.sweep(signal), options.onError);
    this.sweeper.ask();
  }

  /** Renews what a new source refers to, which a sweep that is under way may have picked to go. */
  async hold(source: Buffer | undefined): Promise<void> {
    for (const hash of referencesIn(source)) {
      const used = await this.lastUse(hash);
      if (used === undefined || Date.now() - used < this.options.retentionMs / 2) continue;
      await unlessMissing(utimes(this.pathOf(hash), new Date(), new Date()));
      await this.hold(await this.source(hash));
    }
  }

  private async sweep(signal: AbortSignal): Promise<void> {
    const { root, retentionMs, uses } = this.options;
    const cutoff = Date.now() - retentionMs;
    let oldest = Date.now();
    try {
      await uses.flush();
      const unused = new Set<string>();
      for await (const { name, stats } of filesUnder(`${root}/source`, signal)) {
        if (stats.mtimeMs >= cutoff) oldest = Math.min(oldest, stats.mtimeMs);
        else if (/^[0-9a-f]{64}$/.test(name)) unused.add(name);
      }
      if (unused.size > 0) await this.spareReferred(unused, signal);
      for (const hash of unused) {
        signal.throwIfAborted();
        if (uses.isWaiting("source", hash) || ((await this.lastUse(hash)) ?? 0) >= cutoff) continue;
        // The source goes last, so that a sweep that was cut short finds the rest again.
        for (const kind of ["handle", "drawing", "source"] as const)
          await remove(entryPath(root, kind, hash));
      }
      // A use of a rendition is a use of its document, so none outlives that.
      for (const kind of CACHE_KINDS) {
        for await (const { path, stats } of filesUnder(`${root}/${kind}`, signal))
          if (stats.mtimeMs < cutoff) await remove(path);
      }
    } finally {
      this.sweeper.ask(Math.max(oldest + retentionMs - Date.now(), retentionMs / 10));
    }
  }

  /** Takes out of `unused` all that the other documents refer to, at any remove. */
  private async spareReferred(unused: Set<string>, signal: AbortSignal): Promise<void> {
    for await (const { name, path } of filesUnder(`${this.options.root}/source`, signal)) {
      if (unused.has(name)) continue;
      const named = referencesIn(await unlessMissing(readFile(path)));
      for (let hash = named.pop(); hash; hash = named.pop()) {
        if (!unused.delete(hash)) continue;
        for (const next of referencesIn(await this.source(hash))) named.push(next);
      }
    }
  }

  private pathOf(hash: string): string {
    return entryPath(this.options.root, "source", hash);
  }

  private source(hash: string): Promise<Buffer | undefined> {
    return unlessMissing(readFile(this.pathOf(hash)));
  }

  private async lastUse(hash: string): Promise<number | undefined> {
    return (await unlessMissing(stat(this.pathOf(hash))))?.mtimeMs;
  }
}
