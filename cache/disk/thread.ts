/** The program of the thread that writes entries. It answers each list of writes with their faults. */
import { parentPort } from "node:worker_threads";
import { writeEntries } from "./entry.js";

/** Each value is a stretch of `bytes`. */
export interface Packed {
  writes: [key: string, path: string, temporary: string, start: number, end: number][];
  bytes: ArrayBuffer;
}

parentPort!.on("message", ({ writes, bytes }: Packed) => {
  const unpacked = writes.map(([key, path, temporary, start, end]) => ({
    key,
    path,
    temporary,
    value: new Uint8Array(bytes, start, end - start),
  }));
  parentPort!.postMessage(writeEntries(unpacked));
});
