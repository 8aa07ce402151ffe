/**
 * What a store holds. Sources, handles and drawings are data. Renditions are cache: each can be made
 * again. A failure is a note that a document did not compile, good for a short while.
 */
export type EntryKind = "source" | "handle" | "drawing" | "rendition" | "failure";

/** The layout and the encodings of entries. A release that changes either migrates older stores. */
export const STORE_FORMAT = 1;

/** Bytes by kind and key. Keys are hex digits. A write is whole or absent, never partial. */
export interface Store {
  get(kind: EntryKind, key: string): Promise<Buffer | undefined>;
  put(kind: EntryKind, key: string, value: Buffer): Promise<void>;
  delete(kind: EntryKind, key: string): Promise<void>;
  close(): Promise<void>;
}
