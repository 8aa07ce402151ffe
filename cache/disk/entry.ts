/** An entry's file: the CRC-32 and the length of its value, so that damage shows, then the value. */
import { closeSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { crc32 } from "node:zlib";

export const HEADER_BYTES = 8;

/** One entry to be written. */
export interface Write {
  /** After a write fails, the others of its key fail too, so that no handle lands without its drawing. */
  key: string;
  path: string;
  temporary: string;
  value: Uint8Array;
}

/** Why a write failed, as plain data that can pass between threads. */
export type Fault = Pick<NodeJS.ErrnoException, "code" | "message">;

export function unseal(entry: Buffer): Buffer | undefined {
  if (entry.length < HEADER_BYTES) return undefined;
  const value = entry.subarray(HEADER_BYTES);
  return entry.readUInt32BE(4) === value.length && entry.readUInt32BE(0) === crc32(value) ? value : undefined;
}

function seal(value: Uint8Array): Buffer {
  const entry = Buffer.allocUnsafe(HEADER_BYTES + value.length);
  entry.writeUInt32BE(crc32(value), 0);
  entry.writeUInt32BE(value.length, 4);
  entry.set(value, HEADER_BYTES);
  return entry;
}

/** A file that is expected to have `size` bytes, in one read; undefined if it has been replaced by a longer one. */
export function readSized(path: string, size: number): Buffer | undefined {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.allocUnsafeSlow(size + 1);
    const length = readSync(file, bytes, 0, bytes.length, 0);
    return length > size ? undefined : bytes.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

/** Makes the folder of `path` only once a write has found it missing. */
function inFolder(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    if ((error as Fault).code !== "ENOENT") throw error;
    mkdirSync(dirname(path), { recursive: true });
    write();
  }
}

function writeEntry({ path, temporary, value }: Write): Fault | undefined {
  try {
    inFolder(temporary, () => writeFileSync(temporary, seal(value)));
    inFolder(path, () => renameSync(temporary, path));
    return undefined;
  } catch (error) {
    try {
      rmSync(temporary, { force: true });
    } catch {
      // The next start clears it away.
    }
    const { code, message } = error as Fault;
    return { message, ...(code && { code }) };
  }
}

/** Writes each entry aside and renames it into place, in order. */
export function writeEntries(writes: Write[]): (Fault | undefined)[] {
  const failed = new Map<string, Fault>();
  return writes.map((write) => {
    const fault = failed.get(write.key) ?? writeEntry(write);
    if (fault) failed.set(write.key, fault);
    return fault;
  });
}
