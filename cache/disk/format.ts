/** The marker that says which release's layout a disk store has. */
import { readFileSync } from "node:fs";
import { Problem } from "../../model/problem.js";
import { errorCode } from "./files.js";
import { STORE_FORMAT } from "../store.js";

export const MARKER = "format.json";
export const MARKER_TEXT = `${JSON.stringify({ format: STORE_FORMAT })}\n`;

/**
 * Whether the store has its marker. Refuses one that a later release wrote. Every release writes JSON
 * there, so a marker that is no JSON is damaged and counts as missing.
 */
export function checkFormat(root: string): boolean {
  let format: unknown;
  try {
    format = (JSON.parse(readFileSync(`${root}/${MARKER}`, "utf8")) as { format?: unknown } | null)?.format;
  } catch (error) {
    if (error instanceof SyntaxError || errorCode(error) === "ENOENT") return false;
    throw error;
  }
  if (typeof format === "number" && format <= STORE_FORMAT) return true;
  throw new Problem(
    "unavailable",
    `The store has format ${JSON.stringify(format) ?? "unknown"}, which is newer than the format ${STORE_FORMAT} of this release.`,
    { hint: "Upgrade figtex, or set FIGTEX_DATA_DIR to another folder." },
  );
}
