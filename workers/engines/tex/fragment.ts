/** Sets a fragment: in a shared run if it is harmless, else in a process of its own that was started ahead. */
import type { TexDocument } from "../../../model/documents/tex.js";
import type { Compiled } from "../../../model/drawing.js";
import { frame } from "../../../model/drawing.js";
import { boxFromEdges, PT_PER_TEX_PT } from "../../../model/geometry.js";
import type { Priority } from "../../../model/job.js";
import { stripComments } from "../../../model/tex/tokens.js";
import type { Fragment } from "../../ink/canvas.js";
import { atSize, FRAGMENT_MARGIN, fragmentCanvas } from "../../ink/canvas.js";
import { looseBounds } from "../../ink/outlines.js";
import type { FileSet } from "../../process/folders.js";
import type { Workshop } from "../../workshop.js";
import type { TexBox } from "./dvi/page.js";
import { readTexBox } from "./dvi/page.js";
import type { FallbackFonts } from "./source/fallback-fonts.js";
import { harmlessLine } from "./shared/harmless.js";
import type { Layout } from "./source/layout.js";
import { DESIGN_SIZE, layoutOf, WIDEST_LINE } from "./source/layout.js";
import { endsEarly } from "./diagnostics/log.js";
import { needsOf } from "./source/needs.js";
import { runPasses } from "./passes.js";
import type { Preamble } from "./source/preamble.js";
import { preambleOf } from "./source/preamble.js";
import type { TexProgram } from "./session.js";
import { Session } from "./session.js";
import type { SharedRuns } from "./shared/runs.js";
import { DRIVER, fileOf, freeHabits } from "./source/files.js";
import type { Texts } from "./source/texts.js";
import { textsOf } from "./source/texts.js";
import type { WarmPool } from "./warm-pool.js";

/** What fragments on one engine are set with. */
export interface Press {
  workshop: Workshop;
  program: TexProgram;
  pool: WarmPool;
  fallbacks: FallbackFonts;
  /** pdflatex alone has them. */
  shared?: SharedRuns;
}

export interface FragmentOrder {
  document: TexDocument;
  files: FileSet;
  priority: Priority;
  /** Its preamble is the usual one: keep processes for it for good. */
  pin?: boolean;
}

interface Job extends FragmentOrder {
  layout: Layout;
  texts: Texts;
  preamble: Preamble;
  /** Names the processes that can set it. One that brings files has none. */
  key: string;
}

const FONTS = "figtex-fonts.tex";

/**
 * How long a replacement waits to start, since that takes CPU from the work in hand: until a request's answer is out,
 * or until a short batch is over.
 */
const START_DELAY_MS: Record<Priority, number> = { interactive: 60, batch: 2000 };

/** How many processes wait for a preamble, by how often it has lately been asked for. */
function standbys(uses: number): number {
  return uses >= 8 ? 3 : uses >= 4 ? 2 : uses >= 2 ? 1 : 0;
}

function fragmentOf({ document, layout }: Job, { width, height, depth }: TexBox, corner: number): Fragment {
  // varwidth gives up on some lines, and leaves them as wide as it was allowed.
  const unmeasured = Math.abs(width - WIDEST_LINE * PT_PER_TEX_PT) < 1;
  // Negative spaces can leave a box that ends before it starts, or a baseline outside it.
  const [top, bottom] = [corner + Math.min(0, height), corner + height + Math.max(0, depth)];
  return {
    box: boxFromEdges(corner + Math.min(0, width), top, corner + Math.max(0, width), bottom),
    baseline: layout.display ? undefined : corner + height,
    fit: document.crop || layout.display ? "ink" : unmeasured ? "ink-width" : "box",
    scale: document.fontsize / DESIGN_SIZE,
    alt: document.contents,
  };
}

async function setShared(
  job: Job,
  { workshop, program, pool, shared }: Press,
): Promise<Compiled | undefined> {
  const { texts, layout, preamble } = job;
  if (!shared || Object.keys(job.files).length > 0) return undefined;
  const line = preamble.macros && harmlessLine(texts.contents, preamble.macros);
  if (line === undefined) return undefined;
  const key = `shared ${job.key}`;
  if (job.pin) pool.pinned.add(key);
  const start = (): Session => new Session(workshop.launcher, program, preamble.files, "dvi");
  const label = await shared.set({ key, start }, `${layout.boxer}{${line}}`, job.priority);
  if (!label) return undefined;
  const fragment = fragmentOf(job, label.box, 0);
  return {
    pages: [
      atSize(frame(label.items, fragmentCanvas(fragment, looseBounds(label.items)), fragment), job.document),
    ],
    warnings: [],
    log: label.log,
  };
}

/** A process with the preamble read, or one that starts now. */
function sessionFor(job: Job, { workshop, program, pool }: Press, line: string): Session {
  const { launcher } = workshop;
  // The final % keeps the end of the last line from becoming a space.
  const contents = { [fileOf("contents")]: `${job.texts.contents}%\n`, [FONTS]: `${job.texts.fonts}%\n` };
  const warm = pool.take<Session>(job.key);
  warm?.folder.write(contents);
  const driver: FileSet = program.waits ? {} : { [DRIVER]: `${job.preamble.files[DRIVER]}${line}\n` };
  return (
    warm ??
    new Session(launcher, program, { ...job.texts.files, ...job.preamble.files, ...driver, ...contents })
  );
}

/** Starts the processes that later fragments with this preamble will find waiting. */
function startAhead(job: Job, { workshop, program, pool }: Press, wanted: number): void {
  if (!program.waits || Object.keys(job.files).length > 0) return;
  pool.fill(job.key, wanted, () => {
    const session = new Session(workshop.launcher, program, job.preamble.files);
    void session.printed().finally(session.process.deadline());
    return session;
  });
}

async function setAlone(job: Job, press: Press): Promise<Compiled> {
  const { document, layout, priority } = job;
  const { workshop, program, pool } = press;
  const box = `${layout.boxer}{${freeHabits(document.contents)}\\figtexinput ${fileOf("contents")} }`;
  const line = `\\nonstopmode\\figtexinput ${FONTS} \\figtexsheet{${FRAGMENT_MARGIN}bp}{${box}}\\end{document}`;
  const uses = pool.use(job.key);
  try {
    const { pdf, log, warnings } = await workshop.programs.run(priority, async () => {
      const session = sessionFor(job, press, line);
      const options = { line: program.waits ? line : undefined, seconds: workshop.settings.limits.seconds };
      return runPasses(session, document, options).finally(() => session.close());
    });
    const [, numbers, shipped] = [...log.matchAll(/^figtex:box ([-\d ]+) page (\d+)\./gm)].at(-1) ?? [];
    if (!numbers) throw endsEarly(document).withLog(log);
    const fragment = fragmentOf(job, readTexBox(numbers), FRAGMENT_MARGIN);
    const drawing = await workshop.tasks.run(
      "texSheet",
      { ...fragment, data: pdf, page: Number(shipped) },
      { priority },
    );
    return { pages: [atSize(drawing, document)], warnings, log };
  } finally {
    const wanted = standbys(pool.pinned.has(job.key) ? uses + 1 : uses);
    const urgent = priority === "interactive" && pool.count(job.key) === 0;
    setTimeout(startAhead, urgent ? 0 : START_DELAY_MS[priority], job, press, wanted).unref();
  }
}

export async function setFragment(order: FragmentOrder, press: Press): Promise<Compiled> {
  const { document } = order;
  const own = stripComments([document.requires, document.template, document.preamble].join("\n"));
  const layout = layoutOf(document, own);
  const texts = await textsOf(document, layout.body, order.files, press.fallbacks);
  const inputs = Object.entries(order.files).flatMap(([name, text]) =>
    /\.(tex|tikz|pgf|sty)$/.test(name) ? [String(text)] : [],
  );
  const needs = needsOf(own, stripComments([layout.body, ...inputs].join("\n")));
  const preamble = preambleOf(document, texts, needs);
  const key = Object.keys(order.files).length > 0 ? "files" : preamble.key;
  const job: Job = { layout, texts, preamble, key, ...order };
  if (order.pin && press.shared) {
    press.pool.pinned.add(job.key);
    setTimeout(startAhead, 1000, job, press, 1).unref();
  }
  return (await setShared(job, press)) ?? setAlone(job, press);
}
