/**
 * A batch's progress on disk: a file that is only appended to, by any number of processes. Each line is JSON:
 * "started", "cancelled", or [index, outcome].
 */
import { appendFileSync, closeSync, openSync, readSync, statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Outcome, Tally } from "./storage.js";
import { isOver } from "./storage.js";

export type JournalEntry = "started" | "cancelled" | [index: number, outcome: Outcome];

/** Read in one turn of the event loop. */
const STEP_BYTES = 128 * 1024;
const LINE_FEED = 10;

function parse(line: Buffer): JournalEntry | undefined {
  try {
    return line.length > 0 ? (JSON.parse(line.toString()) as JournalEntry) : undefined;
  } catch {
    // A write was cut short. Its documents have no outcome, so they are run again.
    return undefined;
  }
}

/** Holds the counts and each outcome's place in the file, never the outcomes themselves. */
export class Journal {
  private readonly tally: Tally;
  private readonly starts: Float64Array;
  private readonly lengths: Uint32Array;
  private position = 0;

  constructor(
    readonly path: string,
    total: number,
  ) {
    this.tally = { total, done: 0, failed: 0, started: false, cancelled: false };
    this.starts = new Float64Array(total);
    this.lengths = new Uint32Array(total);
  }

  /** The first line feed ends any line that a crash left unfinished. */
  append(entries: JournalEntry[], { flush = false } = {}): void {
    appendFileSync(this.path, `\n${entries.map((entry) => JSON.stringify(entry)).join("\n")}\n`, { flush });
  }

  /** The counts, after reading what any process has added. */
  async read(): Promise<Tally> {
    const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
    for (let step = STEP_BYTES; this.position < size;) {
      const last = this.position + step >= size;
      const [bytes] = this.slices([[this.position, Math.min(step, size - this.position)]]);
      step = this.take(bytes!) ? STEP_BYTES : 2 * step;
      if (last) break;
      await nextTurn();
    }
    return { ...this.tally };
  }

  async outcomes(from: number, count: number): Promise<(Outcome | undefined)[]> {
    await this.read();
    const lengths = this.lengths.subarray(from, from + count);
    const lines = this.slices(Array.from(lengths, (length, at) => [this.starts[from + at]!, length]));
    return lines.map((line) => (parse(line) as [number, Outcome] | undefined)?.[1]);
  }

  /** Counts the whole lines in `bytes`, which start at `position`. False if there is none. */
  private take(bytes: Buffer): boolean {
    let start = 0;
    for (let end; (end = bytes.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
      const entry = parse(bytes.subarray(start, end));
      if (entry === undefined || isOver(this.tally)) continue;
      if (typeof entry === "string") this.tally[entry] = true;
      else if (this.lengths[entry[0]] === 0) {
        this.starts[entry[0]] = this.position + start;
        this.lengths[entry[0]] = end - start;
        this.tally["error" in entry[1] ? "failed" : "done"]++;
      }
    }
    this.position += start;
    return start > 0;
  }

  private slices(ranges: [start: number, length: number][]): Buffer[] {
    let file: number | undefined;
    try {
      return ranges.map(([start, length]) => {
        const bytes = Buffer.allocUnsafe(length);
        if (length === 0) return bytes;
        file ??= openSync(this.path, "r");
        return bytes.subarray(0, readSync(file, bytes, 0, length, start));
      });
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }
}
