import type { FileSet, Folder } from "../../process/folders.js";
import type { Launch, Launcher } from "../../process/launcher.js";
import type { Process } from "../../process/process.js";
import { DRIVER, JOB, READY } from "./source/files.js";

/** How to start one TeX engine in a folder. */
export interface TexProgram {
  name: string;
  /** It reads a preamble ahead of time and waits on its input. */
  waits: boolean;
  /** It runs further passes by itself. */
  reruns: boolean;
  /** `dvi` is for pdflatex alone. */
  launch(folder: Folder, output: "pdf" | "dvi"): Omit<Launch, "folder">;
  /** How to start BibTeX, where the engine leaves that to its caller. */
  bibtex?: Omit<Launch, "folder"> | undefined;
  /** Gives its log the form of TeX Live's: a first line with the version, and messages unwrapped. */
  mendLog?(log: string): string;
  /** Told what a job's process printed, once it has ended. */
  ended?(output: string): void;
}

const LOG_BYTES = 512 * 1024;

export const TEX_OPTIONS = [
  "--no-shell-escape",
  "--halt-on-error",
  "--file-line-error",
  "--interaction=nonstopmode",
  DRIVER,
];

/** A TeX process and its folder. */
export class Session {
  readonly folder: Folder;
  process: Process;

  constructor(
    private readonly launcher: Launcher,
    readonly program: TexProgram,
    files: FileSet,
    private readonly output: "pdf" | "dvi" = "pdf",
  ) {
    this.folder = launcher.folder();
    try {
      this.folder.write(files);
      this.process = this.start();
    } catch (error) {
      void this.folder.remove();
      throw error;
    }
  }

  get alive(): boolean {
    return this.process.alive;
  }

  /** Runs TeX anew over what the last pass left in the folder. */
  restart(): void {
    this.process.kill();
    this.process = this.start();
  }

  /** A citation that it cannot resolve is for the next pass to report. */
  async makeBibliography(ms: number): Promise<void> {
    const { bibtex } = this.program;
    if (bibtex) await this.launcher.run("BibTeX", { ...bibtex, folder: this.folder }, ms);
  }

  send(line: string): void {
    this.process.child.stdin!.write(`${line}\n`);
  }

  /** Whether `marker` was printed before the process ended. */
  printed(marker: string = READY): Promise<boolean> {
    const { process } = this;
    return new Promise((resolve) => {
      process.onChange = () => {
        const found = process.output.includes(marker);
        if (found || process.ended) resolve(found);
      };
      process.onChange();
    });
  }

  /** Its exit status. pdfTeX says when its files are closed, which spares the wait for its sandbox to go. */
  async finish(ms: number): Promise<number> {
    const { process, program } = this;
    const exited = process.finish(program.name, ms);
    if (program.name !== "pdflatex") return exited;
    exited.catch(() => undefined);
    const closed = (await this.printed(`Transcript written on ${JOB}.log.`)) && process.alive;
    return closed && process.output.includes(`Output written on ${JOB}.pdf`) ? 0 : exited;
  }

  async log(): Promise<string> {
    const written = (await this.folder.read(`${JOB}.log`, LOG_BYTES))?.toString() ?? "";
    return this.program.mendLog?.(written) ?? written;
  }

  close(): void {
    this.process.kill();
    void this.process.exited.then(() => {
      this.program.ended?.(this.process.output);
      return this.folder.remove();
    });
  }

  private start(): Process {
    return this.launcher.start({ ...this.program.launch(this.folder, this.output), folder: this.folder });
  }
}
