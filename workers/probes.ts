/** Finds out which engines work, by compiling a small document with each. */
import type { EngineName, EngineStatus } from "../model/engines.js";
import { ENGINE_NAMES, INSTALL_HINTS } from "../model/engines.js";
import { Problem } from "../model/problem.js";
import type { DocumentInput } from "../model/schema/fields.js";

const SQUARE = "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n0 0 9 9 rectfill\n";

function sample(name: EngineName): DocumentInput {
  if (name === "typst") return { type: "typst", contents: "$x^2$" };
  if (name === "ghostscript") return { type: "eps", contents: SQUARE };
  return { type: "tex", contents: "$x^2$", engine: name };
}

/** Every engine's log starts with its name and version. */
function versionIn(log: string): string | undefined {
  const first = log.slice(0, log.indexOf("\n"));
  return /\d+(\.\d+)+(-[\d.]+)*( \(TeX Live [^)]*\))?/.exec(first)?.[0];
}

/** The engines that most requests need are checked at once; the others wait, so as not to slow the start. */
const FIRST: EngineName[] = ["pdflatex", "typst"];

const ATTEMPTS = 2;

export class Probes {
  private readonly checks = new Map<EngineName, Promise<void>>();
  private readonly results = new Map<EngineName, EngineStatus>();

  /** `compile` resolves with the engine's log. */
  constructor(
    private readonly compile: (document: DocumentInput) => Promise<string>,
    off: readonly EngineName[],
  ) {
    for (const name of off) {
      this.results.set(name, {
        name,
        available: false,
        hint: "It is switched off: take it out of FIGTEX_ENGINES_OFF.",
      });
      this.checks.set(name, Promise.resolve());
    }
  }

  async checkAll(afterFirst: () => Promise<unknown>): Promise<void> {
    await Promise.all(FIRST.map((name) => this.check(name)));
    await afterFirst();
    for (const name of ENGINE_NAMES) await this.check(name);
  }

  /** What is known now, or once the engines named have been checked. */
  async statuses(awaited: readonly EngineName[] = []): Promise<EngineStatus[]> {
    if (this.results.size < ENGINE_NAMES.length) await Promise.all(awaited.map((name) => this.check(name)));
    return ENGINE_NAMES.map((name) => this.results.get(name) ?? { name, available: true, checking: true });
  }

  private check(name: EngineName): Promise<void> {
    const check =
      this.checks.get(name) ?? this.probe(name).then((status) => void this.results.set(name, status));
    this.checks.set(name, check);
    return check;
  }

  private async probe(name: EngineName, attempt = 1): Promise<EngineStatus> {
    try {
      return { name, available: true, version: versionIn(await this.compile(sample(name))) ?? "unknown" };
    } catch (error) {
      const { code, message, diagnostics } = Problem.from(error);
      // A short time limit on a busy machine says nothing against the engine, and must not switch it off for good.
      if (code === "timeout") {
        const hint = "Its test document ran past the time limit; raise FIGTEX_TIMEOUT.";
        return attempt < ATTEMPTS
          ? this.probe(name, attempt + 1)
          : { name, available: true, version: "unknown", hint };
      }
      const hint =
        code === "engine_unavailable"
          ? (diagnostics[0]?.hint ?? INSTALL_HINTS[name])
          : `It is installed, but fails a test document: ${message} ${INSTALL_HINTS[name]}`;
      return { name, available: false, hint };
    }
  }
}
