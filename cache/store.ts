import { Problem } from "../model/problem.js";

/**
 * What a store holds. Sources, handles and drawings are data. Renditions are cache: each can be made
 * again. A failure is a note that a document did not compile, good for a short while.
 */
export type EntryKind = "source" | "handle" | "drawing" | "rendition" | "failure";

/** A document's entries, which stay and go together. */
export const DOCUMENT_KINDS: readonly EntryKind[] = ["source", "handle", "drawing"];
export const CACHE_KINDS: readonly EntryKind[] = ["rendition", "failure"];

/** The layout and the encodings of entries. A release that changes either migrates older stores. */
export const STORE_FORMAT = 1;

/** Bytes by kind and key. Keys are hex digits. A write is whole or absent, never partial. */
export interface Store {
  get(kind: EntryKind, key: string): Promise<Buffer | undefined>;
  /** Writes that are asked for together land in that order, so a caller need not wait between them. */
  put(kind: EntryKind, key: string, value: Buffer): Promise<void>;
  /** Counts as a use of an entry that was read from a copy. It does no I/O. */
  touch?(kind: EntryKind, key: string): void;
  close(): Promise<void>;
}

/** The problem that a failed write stands for, if it failed for want of space in `folder`. */
export function diskFull(error: unknown, folder: string): Problem | undefined {
  const { code } = error as NodeJS.ErrnoException;
  if (code !== "ENOSPC" && code !== "EDQUOT") return undefined;
  return new Problem(
    "store_full",
    `The disk of the ${folder} is full.`,
    { hint: "Free space on it." },
    error,
  );
}
