/** Reading the user's files, with errors that name them. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { getSystemErrorMap } from "node:util";
import { toBase64 } from "../../../model/bytes.js";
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

export function readLocal(path: string, sources?: Sources): Buffer {
  sources?.paths.add(path);
  sources?.read.add(path);
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}

/** Bytes travel as they are, so that text is decoded in one place: the model. */
export function asContents(bytes: Uint8Array): { contents: string; encoding: "base64" } {
  return { contents: toBase64(bytes), encoding: "base64" };
}
