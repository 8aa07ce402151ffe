/** Bounds what a process leaves in its folder. The system limits the size of one file, but not their number. */
import { lstat, opendir } from "node:fs/promises";
import { MEGABYTE } from "../../model/limits.js";

const MOST_ENTRIES = 10_000;
const MOST_BYTES = 512 * MEGABYTE;

/** Most jobs are over before the first look. */
const EVERY_MS = 500;

async function isOverfull(folder: string): Promise<boolean> {
  const folders = [folder];
  let [entries, bytes] = [0, 0];
  for (const parent of folders) {
    const files: string[] = [];
    for await (const entry of await opendir(parent, { bufferSize: 1024 })) {
      if (++entries > MOST_ENTRIES) return true;
      (entry.isDirectory() ? folders : files).push(`${parent}/${entry.name}`);
    }
    for (let from = 0; from < files.length; from += 64) {
      const looks = files.slice(from, from + 64).map((path) => lstat(path).catch(() => undefined));
      for (const stats of await Promise.all(looks)) bytes += stats?.size ?? 0;
      if (bytes > MOST_BYTES) return true;
    }
  }
  return false;
}

/** Calls `onOverfull` if the folder passes its bounds before the function returned is called. */
export function watchFolder(folder: string, onOverfull: () => void): () => void {
  let watching = true;
  const timer = setTimeout(async () => {
    // Folders nested too deeply to look into could hide anything.
    const overfull = await isOverfull(folder).catch(
      (error: NodeJS.ErrnoException) => error.code === "ENAMETOOLONG",
    );
    if (watching && overfull) onOverfull();
    else if (watching) timer.refresh();
  }, EVERY_MS).unref();
  return () => {
    watching = false;
    clearTimeout(timer);
  };
}
