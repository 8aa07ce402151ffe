/** A pdflatex that stays alive and sets harmless labels, one DVI page each. */
import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "../dvi/commands.js";
import { DviStream } from "../dvi/commands.js";
import type { Session } from "../session.js";
import { JOB, READY } from "../source/files.js";

/**
 * LaTeX numbers math alphabets as it first meets them, and has only 16 numbers. Meeting them all here,
 * in one order, leaves nothing for earlier labels to decide.
 */
export const FIRST_LABEL =
  "\\figtexline{x\\textit{x}\\textbf{x}\\textdegree$\\mathrm{x}\\mathbf{x}\\mathit{x}\\mathsf{x}\\mathtt{x}\\mathcal{X}\\mathbb{X}\\mathfrak{X}" +
  "\\ifdefined\\mathscr\\mathscr{X}\\fi\\sum_{i+1^{i+1}}^{\\infty^{\\infty}}x\\lesssim1$}";

/** Far more than any honest run of labels needs. Past it, the label at hand gets a process to itself. */
const RUN_MS = 3000;

/** Its log and DVI file only grow, so it is replaced after writing this much. */
const WORN_BYTES = 24 * 2 ** 20;

const FLUSHED = "figtex:flushed.";

export interface RunResult {
  /** The pages of the labels, from the first, that were set without a word from TeX. */
  pages: Page[];
  /** The next label made TeX stop or warn. The process is closed, and later labels were not set. */
  faulted: boolean;
}

export class Resident {
  readonly dvi = new DviStream();
  /** The first line that TeX printed. */
  banner = "";
  private descriptor: number | undefined;
  private offset = 0;
  private serial = 0;
  private starting: Promise<Page | undefined> | undefined;

  constructor(private readonly session: Session) {}

  get alive(): boolean {
    return this.session.alive;
  }

  /** Resolves, once the preamble is read, with the first label's page; undefined if either failed. */
  start(): Promise<Page | undefined> {
    this.starting ??= (async () => {
      const cancel = this.session.process.deadline();
      const ready = await this.session.printed(READY).finally(cancel);
      this.banner = this.session.process.output.split("\n", 1)[0]!;
      return ready ? (await this.run([FIRST_LABEL], true)).pages[0] : undefined;
    })();
    return this.starting;
  }

  /** Each box is a call of a boxing macro with its contents. */
  async run(boxes: string[], tolerant = false): Promise<RunResult> {
    const { session } = this;
    const first = this.serial + 1;
    session.process.takeOutput();
    session.send(`${boxes.map((box) => `\\figtexpage{${++this.serial}}{${box}}%\n`).join("")}\\figtexflush`);
    const cancel = session.process.deadline(RUN_MS);
    await session.printed(FLUSHED).finally(cancel);
    // A warning may be one that LaTeX gives only once, so a process that gave one is not the same as before.
    const reports = session.process.output.split(/figtex:page \d+\./).slice(0, -1);
    const noisy = tolerant
      ? -1
      : reports.findIndex((report) => /Warning|Missing character|^! |:\d+: /m.test(report));
    const clean = noisy < 0 ? reports.length : noisy;
    const pages = this.dvi
      .push(this.newBytes())
      .filter(({ number }) => number >= first && number < first + clean);
    const faulted = pages.length < boxes.length;
    if (faulted || this.offset > WORN_BYTES) this.close();
    return { pages, faulted };
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.session.close();
  }

  private newBytes(): Buffer {
    try {
      this.descriptor ??= openSync(
        join(this.session.folder.path, `${JOB}.dvi`),
        constants.O_RDONLY | constants.O_NOFOLLOW,
      );
    } catch {
      return Buffer.alloc(0);
    }
    const bytes = Buffer.allocUnsafe(Math.max(0, fstatSync(this.descriptor).size - this.offset));
    const length = readSync(this.descriptor, bytes, 0, bytes.length, this.offset);
    this.offset += length;
    return bytes.subarray(0, length);
  }
}
