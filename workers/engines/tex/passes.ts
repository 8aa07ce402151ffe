/** Runs a TeX job in a process of its own, for as many passes as it needs. */
import type { TexDocument } from "../../../model/documents/tex.js";
import type { Diagnostic } from "../../../model/problem.js";
import { Problem } from "../../../model/problem.js";
import { withoutPaths } from "../log-paths.js";
import { texError, texWarnings, wantsRerun } from "./log.js";
import type { Session } from "./session.js";
import { JOB } from "./sources.js";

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

/** `line` is what a process that waits on its input is told; `seconds` is for all passes together. */
export async function runPasses(
  session: Session,
  document: TexDocument,
  { line, seconds }: { line?: string | undefined; seconds: number },
): Promise<TexOutput> {
  const end = performance.now() + seconds * 1000;
  let before = "";
  for (let pass = 1; ; pass++) {
    const { process, program } = session;
    process.child.stdin!.end(line === undefined ? "" : `${line}\n`);
    const status = await process.finish(program.name, end - performance.now());
    const written = await session.log();
    // Tectonic and XeTeX's PDF driver report on the terminal alone.
    const log = withoutPaths(program.reruns ? `${process.output}\n${written}` : written);
    try {
      if (status !== 0)
        throw texError(
          `${log}\n${withoutPaths(process.output).replace(/^xdvipdfmx:fatal:/m, "!")}`,
          document,
        );
      // Positions that TikZ remembers are a label change that LaTeX does not always announce.
      const after =
        wantsRerun(log) || (pass === 1 && /remember picture|tikzmark/.test(document.contents))
          ? await auxiliary(session)
          : before;
      if (!program.reruns && pass < MOST_PASSES && after !== before) {
        before = after;
        session.restart();
        continue;
      }
      const warnings = texWarnings(withoutPaths(written), document);
      const pdf = await session.folder.read(`${JOB}.pdf`);
      if (pdf?.length) return { pdf, log: program.reruns ? withoutPaths(written) : log, warnings };
      throw new Problem("compile_error", "The document has no pages.", {
        pointer: "/contents",
        hint: "Put something between \\begin{document} and \\end{document}.",
      });
    } catch (error) {
      throw error instanceof Problem ? error.withLog(log) : error;
    }
  }
}
