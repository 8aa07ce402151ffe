import { utimes } from "node:fs/promises";
import { Chore } from "../chore.js";
import { entryPath } from "./files.js";
import type { EntryKind } from "../store.js";

/** Uses are written early once so many wait, which bounds their memory. */
const MOST_WAITING = 50_000;

/**
 * Keeps each entry's last use as its file's time of change, where every process that shares the folder
 * sees it. A use costs a request one write to a map; the files follow later.
 */
export class Uses {
  private readonly waiting = new Map<EntryKind, Map<string, number>>();
  private readonly writer = new Chore(
    () => this.write(),
    () => undefined,
  );

  constructor(
    private readonly root: string,
    private readonly delayMs: number,
  ) {}

  note(kind: EntryKind, key: string): void {
    let times = this.waiting.get(kind);
    if (!times) this.waiting.set(kind, (times = new Map()));
    times.set(key, Date.now());
    if (times.size < MOST_WAITING) this.writer.ask(this.delayMs);
    else void this.writer.run();
  }

  isWaiting(kind: EntryKind, key: string): boolean {
    return this.waiting.get(kind)?.has(key) ?? false;
  }

  flush(): Promise<void> {
    return this.writer.run();
  }

  private async write(): Promise<void> {
    const taken = [...this.waiting];
    this.waiting.clear();
    for (const [kind, times] of taken) {
      for (const [key, ms] of times) {
        // A use that cannot be written, or whose entry has gone, only costs an early eviction.
        await utimes(entryPath(this.root, kind, key), ms / 1000, ms / 1000).catch(() => undefined);
      }
    }
  }
}
