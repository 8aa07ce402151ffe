import type { TexDocument } from "../../../model/documents/tex.js";
import type { Compiled } from "../../../model/drawing.js";
import type { TexEngine } from "../../../model/engines.js";
import { engineUnavailable } from "../../../model/engines.js";
import type { Priority } from "../../../model/job.js";
import { pointerTo, Problem } from "../../../model/problem.js";
import type { FileSet } from "../../process/folders.js";
import type { Commission, Workshop } from "../../workshop.js";
import { epsToPdf } from "../eps/index.js";
import { TexFonts } from "./dvi/fonts.js";
import { FallbackFonts } from "./source/fallback-fonts.js";
import type { Press } from "./fragment.js";
import { setFragment } from "./fragment.js";
import { findInstallation } from "./programs/installation.js";
import { DESIGN_SIZE } from "./source/layout.js";
import { lint } from "./diagnostics/lint.js";
import { runPasses } from "./passes.js";
import { indexFonts, texLiveProgram } from "./programs/tex-live.js";
import { Session } from "./session.js";
import { SharedRuns } from "./shared/runs.js";
import { completeFiles } from "./source/files.js";
import { tectonicProgram } from "./programs/tectonic.js";
import { textsOf } from "./source/texts.js";
import { WarmPool } from "./warm-pool.js";

type RealEngine = Exclude<TexEngine, "mathjax">;

/** The TeX engines of one worker, and the processes that they keep waiting. */
export class TexEngines {
  private readonly presses = new Map<RealEngine, Promise<Press | undefined>>();
  private readonly pool: WarmPool;
  private readonly fallbacks: FallbackFonts;

  constructor(private readonly workshop: Workshop) {
    this.pool = new WarmPool(workshop.settings.warmProcesses);
    this.fallbacks = new FallbackFonts(workshop.settings.fontDirs);
  }

  get warm(): number {
    return this.pool.size;
  }

  async compile(document: TexDocument, commission: Commission): Promise<Compiled> {
    const compiled = await this.typeset(document, commission);
    return { ...compiled, warnings: [...lint(document), ...compiled.warnings] };
  }

  close(): void {
    this.pool.close();
  }

  private async typeset(
    document: TexDocument,
    { priority, files: read, probe }: Commission,
  ): Promise<Compiled> {
    const { engine } = document;
    if (engine === "mathjax") return this.workshop.tasks.run("mathjax", document, { priority });
    if (!this.presses.has(engine)) this.presses.set(engine, this.findPress(engine));
    const press = await this.presses.get(engine);
    if (!press) throw engineUnavailable(engine);
    const files = await this.withConvertedEps(await read(document.files), priority);
    if (document.add_defaults) return setFragment({ document, files, priority, pin: probe ?? false }, press);

    const { workshop } = this;
    const texts = await textsOf(document, document.contents, files, this.fallbacks);
    const { files: own, fonts, ...parts } = texts;
    const { pdf, log, warnings } = await workshop.programs.run(priority, () => {
      const session = new Session(workshop.launcher, press.program, {
        ...own,
        ...completeFiles(parts, fonts),
      });
      return runPasses(session, document, { seconds: workshop.settings.limits.seconds }).finally(() =>
        session.close(),
      );
    });
    const input = { data: pdf, crop: document.crop, scale: document.fontsize / DESIGN_SIZE };
    return { pages: await workshop.tasks.run("pdfPages", input, { priority }), warnings, log };
  }

  private async findPress(engine: RealEngine): Promise<Press | undefined> {
    const { workshop, pool, fallbacks } = this;
    if (engine === "tectonic") return { workshop, pool, fallbacks, program: await tectonicProgram(workshop) };
    const installation = await findInstallation(engine);
    if (!installation) return undefined;
    if (engine === "lualatex") await indexFonts(installation, workshop.launcher, workshop.settings);
    const press = { workshop, pool, fallbacks, program: texLiveProgram(engine, installation, workshop) };
    return engine === "pdflatex"
      ? { ...press, shared: new SharedRuns(pool, workshop.programs, new TexFonts(installation.file)) }
      : press;
  }

  /** TeX would convert an EPS figure by running a program, which it may not. It finds the result ready. */
  private async withConvertedEps(files: FileSet, priority: Priority): Promise<FileSet> {
    const converted: FileSet = {};
    for (const [name, data] of Object.entries(files)) {
      if (!name.endsWith(".eps")) continue;
      const { data: pdf } = await epsToPdf(Buffer.from(data), priority, this.workshop).catch(
        (error: unknown) => {
          throw Problem.from(error).within(pointerTo("/files", name));
        },
      );
      converted[name.replace(/\.eps$/, "-eps-converted-to.pdf")] = pdf;
    }
    return { ...converted, ...files };
  }
}
