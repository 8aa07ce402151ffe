/** Where a disk store's entries are, and ways to go through them that leave room for requests. */
import type { Stats } from "node:fs";
import { readdir, stat, unlink } from "node:fs/promises";
import type { EntryKind } from "../store.js";

export interface Found {
  path: string;
  name: string;
  stats: Stats;
}

/** Files looked at together: few enough to leave the thread pool to requests as well. */
const AT_ONCE = 16;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

export function entryPath(root: string, kind: EntryKind, key: string): string {
  if (!/^[0-9a-f]{2,}$/.test(key)) throw new Error("A store key must be hex digits");
  return `${root}/${kind}/${key.slice(0, 2)}/${key}`;
}

/** Another process may remove a file at any time, so a missing one is no error. */
export function unlessMissing<T>(result: Promise<T>): Promise<T | undefined> {
  return result.catch((error: unknown) => {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return undefined;
    throw error;
  });
}

export async function remove(path: string): Promise<void> {
  await unlessMissing(unlink(path));
}

/** Every file below a folder. Throws once `signal` is aborted. */
export async function* filesUnder(folder: string, signal: AbortSignal): AsyncGenerator<Found> {
  const names = (await unlessMissing(readdir(folder))) ?? [];
  for (let from = 0; from < names.length; from += AT_ONCE) {
    const looks = names.slice(from, from + AT_ONCE).map(async (name) => {
      const path = `${folder}/${name}`;
      return { path, name, stats: await unlessMissing(stat(path)) };
    });
    for (const { stats, ...file } of await Promise.all(looks)) {
      signal.throwIfAborted();
      if (stats?.isDirectory()) yield* filesUnder(file.path, signal);
      else if (stats) yield { ...file, stats };
    }
  }
}
