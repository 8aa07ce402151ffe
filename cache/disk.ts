import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import { Problem } from "../model/problem.js";
import type { EntryKind, Store } from "./store.js";
import { STORE_FORMAT } from "./store.js";

/** An entry starts with the CRC-32 and the length of its value, so that damage shows. */
const HEADER_BYTES = 8;

/** Below this size a blocking call takes less time than handing it to the thread pool. */
const SMALL_BYTES = 256 * 1024;

function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function seal(value: Buffer): Buffer {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt32BE(crc32(value), 0);
  header.writeUInt32BE(value.length, 4);
  return Buffer.concat([header, value]);
}

function unseal(entry: Buffer): Buffer | undefined {
  if (entry.length < HEADER_BYTES) return undefined;
  const value = entry.subarray(HEADER_BYTES);
  return entry.readUInt32BE(4) === value.length && entry.readUInt32BE(0) === crc32(value) ? value : undefined;
}

/** A file for each entry, as KIND/AB/ABCDEF…, written elsewhere and renamed into place. */
export class DiskStore implements Store {
  private readonly writer = randomBytes(6).toString("hex");
  private writes = 0;

  /** Opens or makes the store in `root`. Refuses, untouched, one that a later release wrote. */
  constructor(private readonly root: string) {
    const marker = join(root, "format.json");
    const found =
      statSync(marker, { throwIfNoEntry: false }) &&
      (JSON.parse(readFileSync(marker, "utf8")) as { format: number });
    if (found && !(found.format <= STORE_FORMAT)) {
      throw new Problem(
        "unavailable",
        `The store has format ${found.format}, which is newer than the format ${STORE_FORMAT} of this release.`,
        { hint: "Upgrade figtex, or set FIGTEX_DATA_DIR to another folder." },
      );
    }
    mkdirSync(join(root, "tmp"), { recursive: true });
    if (found) return;
    const temporary = this.temporaryPath();
    writeFileSync(temporary, `${JSON.stringify({ format: STORE_FORMAT })}\n`, { flush: true });
    renameSync(temporary, marker);
  }

  async get(kind: EntryKind, key: string): Promise<Buffer | undefined> {
    const path = this.pathOf(kind, key);
    try {
      const size = statSync(path, { throwIfNoEntry: false })?.size;
      if (size === undefined) return undefined;
      return unseal(size < SMALL_BYTES ? readFileSync(path) : await readFile(path));
    } catch (error) {
      if (errorCode(error) === "ENOENT") return undefined;
      throw error;
    }
  }

  async put(kind: EntryKind, key: string, value: Buffer): Promise<void> {
    const temporary = this.temporaryPath();
    const path = this.pathOf(kind, key);
    try {
      await inFolder(temporary, () =>
        (value.length < SMALL_BYTES ? writeFileSync : writeFile)(temporary, seal(value)),
      );
      await inFolder(path, () => renameSync(temporary, path));
    } catch (error) {
      rmSync(temporary, { force: true });
      if (errorCode(error) !== "ENOSPC" && errorCode(error) !== "EDQUOT") throw error;
      throw new Problem(
        "store_full",
        "The store's disk is full.",
        { hint: "Free space in the data folder." },
        error,
      );
    }
  }

  async delete(kind: EntryKind, key: string): Promise<void> {
    rmSync(this.pathOf(kind, key), { force: true });
  }

  async close(): Promise<void> {}

  private pathOf(kind: EntryKind, key: string): string {
    if (!/^[0-9a-f]{2,}$/.test(key)) throw new Error("A store key must be hex digits");
    return `${this.root}/${kind}/${key.slice(0, 2)}/${key}`;
  }

  private temporaryPath(): string {
    return `${this.root}/tmp/${this.writer}-${this.writes++}`;
  }
}

/** Makes the folder of `path` only once a write has found it missing. */
async function inFolder(path: string, write: () => void | Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw error;
    mkdirSync(dirname(path), { recursive: true });
    await write();
  }
}
