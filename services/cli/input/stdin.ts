import { buffer } from "node:stream/consumers";
import { misuse } from "../failure.js";

export const STDIN = "<stdin>";

/** `named` is whether the user asked for it with "-". Otherwise a terminal means that the input was forgotten. */
export function readStdin(named: boolean): Promise<Buffer> {
  if (process.stdin.isTTY && !named) throw misuse("There is no input.", "Name a file, or see --help.");
  return buffer(process.stdin);
}
