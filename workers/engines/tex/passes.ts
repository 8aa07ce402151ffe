/** Runs a TeX job in a process of its own, for as many passes as it needs. */
import type { TexDocument } from "../../../model/documents/tex.js";
import type { Diagnostic } from "../../../model/problem.js";
import { Problem } from "../../../model/problem.js";
import { withoutPaths } from "../log-paths.js";
import { texError, texWarnings, wantsRerun } from "./diagnostics/log.js";
import type { Session } from "./session.js";
import { JOB } from "./source/files.js";

const MOST_PASSES = 4;

export interface TexOutput {
  pdf: Buffer;
  log: string;
  warnings: Diagnostic[];
}

/** What later passes read. When a pass leaves it as it was, one more would change nothing. */
async function auxiliary({ folder }: Session): Promise<string> {
  const files = await Promise.all(
    ["aux", "toc"].map((extension) => folder.read(`${JOB}.${extension}`, 2 ** 22)),
  );
  return files.join("\0");
}

interface Run {
  /** What a process that waits on its input is told. */
  line?: string | undefined;
  /** For all passes together. */
  seconds: number;
}

/** Lets the session's process run to its end, and gives its log. */
async function finishPass(
  session: Session,
  document: TexDocument,
  line: string | undefined,
  ms: number,
): Promise<string> {
  const { process, program } = session;
  process.child.stdin!.end(line === undefined ? "" : `${line}\n`);
  const status = await session.finish(ms);
  const log = withoutPaths(await session.log());
  if (status === 0) return log;
  // Tectonic and XeTeX's PDF driver report on the terminal alone.
  const terminal = withoutPaths(process.output).replace(/^xdvipdfmx:fatal:/m, "!");
  const both = program.reruns ? `${terminal}\n${log}` : `${log}\n${terminal}`;
  throw texError(both, document).withLog(program.reruns ? both : log);
}

export async function runPasses(
  session: Session,
  document: TexDocument,
  { line, seconds }: Run,
): Promise<TexOutput> {
  const end = performance.now() + seconds * 1000;
  const left = (): number => end - performance.now();
  let log = await finishPass(session, document, line, left());
  // Positions that TikZ remembers are a change that LaTeX does not always announce.
  let again = wantsRerun(log) || /remember picture|tikzmark/.test(document.contents);
  for (let pass = 1, before = ""; again && !session.program.reruns && pass < MOST_PASSES; pass++) {
    const after = await auxiliary(session);
    if (after === before) break;
    if (pass === 1 && after.includes("\\bibdata")) await session.makeBibliography(left());
    before = after;
    session.restart();
    log = await finishPass(session, document, line, left());
    again = wantsRerun(log);
  }
  const pdf = await session.folder.read(`${JOB}.pdf`);
  try {
    const warnings = texWarnings(log, document);
    if (pdf?.length) return { pdf, log, warnings };
    throw new Problem("compile_error", "The document has no pages.", {
      pointer: "/contents",
      hint: "Put something between \\begin{document} and \\end{document}.",
    });
  } catch (error) {
    throw Problem.from(error).withLog(log);
  }
}
