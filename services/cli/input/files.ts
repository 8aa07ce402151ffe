/** Reading the user's files, with errors that name them. */
import { isUtf8 } from "node:buffer";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { getSystemErrorMap } from "node:util";
import { toBase64 } from "../../../model/bytes.js";
import { declaredEncoding } from "../../../model/documents/contents.js";
import { warning } from "../../../model/problem.js";
import { Failure } from "../failure.js";
import type { Sources } from "./sources.js";

export function fileFailure(verb: string, path: string, error: unknown): Failure {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno)?.[1] ?? message;
  return new Failure("file", [
    { severity: "error", message: `Cannot ${verb} it: ${reason}.`, file: shown(path) },
  ]);
}

/** Undefined for whatever cannot be a path: a label may be too long for one. */
export function kindOf(path: string): "file" | "folder" | "other" | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
  } catch {
    return undefined;
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== "..";
}

/** A path as messages give it. */
export function shown(path: string): string {
  return isInside(process.cwd(), path) ? relative(process.cwd(), path) || "." : path;
}

/** The files in a folder and its subfolders, but for hidden ones. */
export function visibleFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? visibleFiles(path) : kindOf(path) === "file" ? [path] : [];
    })
    .sort();
}

const TEXT_FILE = /\.(tex|sty|cls|tikz|bib|typ|svg|csv|tsv|dat|txt|json|ndjson|jsonl)$/i;

/** Nothing tells one legacy code page from another, so the guess is owned up to. */
function noteEncoding(bytes: Buffer, path: string, sources: Sources): void {
  if (!TEXT_FILE.test(path) || isUtf8(bytes) || bytes.includes(0) || declaredEncoding(bytes)) return;
  const hint = "If its letters come out wrong, save it as UTF-8.";
  sources.warnings.push({
    ...warning("It is not UTF-8, and is read as Windows-1252.", { hint }),
    file: shown(path),
  });
}

export function readLocal(path: string, sources: Sources): Buffer {
  const again = sources.read.has(path);
  sources.paths.add(path);
  sources.read.add(path);
  try {
    const bytes = readFileSync(path);
    if (!again) noteEncoding(bytes, path, sources);
    return bytes;
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}

/** Bytes travel as they are, so that text is decoded in one place: the model. */
export function asContents(bytes: Uint8Array): { contents: string; encoding: "base64" } {
  return { contents: toBase64(bytes), encoding: "base64" };
}
