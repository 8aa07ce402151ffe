import { appendFileSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileFailure, kindOf } from "../input/files.js";

export const JOURNAL = ".figtex-batch";

interface Entry {
  /** The picture's path in the folder. */
  name: string;
  /** Covers the document, its files and the rendition. */
  stamp: string;
  bytes: number;
}

/** What has been written to an output folder, a line for each picture, so that a run can take up where one ended. */
export class Journal {
  private readonly path: string;
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly folder: string) {
    this.path = join(folder, JOURNAL);
    try {
      mkdirSync(folder, { recursive: true });
      appendFileSync(this.path, "");
    } catch (error) {
      throw fileFailure("write in", folder, error);
    }
    for (const line of readFileSync(this.path, "utf8").split("\n")) {
      try {
        const entry = JSON.parse(line) as Entry;
        this.entries.set(entry.name, entry);
      } catch {
        // A run that was killed may have left half a line. Its picture is made again.
      }
    }
  }

  has(name: string, stamp: string): boolean {
    const [entry, path] = [this.entries.get(name), join(this.folder, name)];
    return entry?.stamp === stamp && kindOf(path) === "file" && statSync(path).size === entry.bytes;
  }

  /** The line feed goes first, to end any half line. */
  add(entry: Entry): void {
    appendFileSync(this.path, `\n${JSON.stringify(entry)}`);
  }
}
