import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const INTERVAL_MS = 100;

/** A file that is missing has a stamp too, so that its arrival is a change. */
function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "";
  } catch {
    return "";
  }
}

/**
 * Notes how these files are now, and gives the function that waits for one to change and then to rest.
 * Polling, unlike the system's events, survives editors that save by renaming, new folders and network disks.
 */
export function watching(paths: Iterable<string>): () => Promise<void> {
  const watched = [...paths];
  const stamps = (): string => watched.map(stampOf).join();
  let last = stamps();
  return async () => {
    while (stamps() === last) await sleep(INTERVAL_MS);
    while (last !== (last = stamps())) await sleep(INTERVAL_MS / 4);
  };
}
