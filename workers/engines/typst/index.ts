import type { NodeTypstDocument } from "@myriaddreamin/typst-ts-node-compiler";
import type { TypstDocument } from "../../../model/documents/typst.js";
import type { Compiled, Drawing } from "../../../model/drawing.js";
import { frame } from "../../../model/drawing.js";
import type { Box } from "../../../model/geometry.js";
import { lineAt, Problem } from "../../../model/problem.js";
import type { Fragment } from "../../ink/canvas.js";
import { atSize, FRAGMENT_MARGIN, fragmentCanvas } from "../../ink/canvas.js";
import { looseBounds } from "../../ink/outlines.js";
import { checkPageCount, pdfPages } from "../../pdf/pages.js";
import type { FileSet } from "../../process/folders.js";
import type { TaskContext } from "../../tasks/context.js";
import { missingGlyph } from "../missing-glyph.js";
import type { TypstRun } from "./compiler.js";
import { runTypst, typstVersion } from "./compiler.js";
import { MAIN_FILE, typstDiagnostics, typstLog, typstProblem } from "./diagnostics.js";
import { Scene } from "./scene.js";
import { typstSource } from "./source.js";

export interface TypstInput {
  document: TypstDocument;
  files: FileSet;
}

/** A document that compiled. */
interface Typeset {
  compiler: TypstRun["compiler"];
  output: NodeTypstDocument;
}

function pageBox({ compiler, output }: Typeset): Box {
  const [, width, height] = /viewBox="0 0 (\S+) ([^"]+)"/.exec(compiler.plainSvg(output))!;
  return { x: 0, y: 0, width: Number(width), height: Number(height) };
}

/** The y of the baseline marker, unless it stands alone at the start of a line. */
function markOf({ compiler, output }: Typeset): number | undefined {
  const [mark] = compiler.query(output, { selector: "<figtex-baseline>", field: "value" }) as {
    x: string;
    y: string;
  }[];
  return mark && parseFloat(mark.x) > 0 ? parseFloat(mark.y) : undefined;
}

/** The last line's baseline. After a block, the marker makes a line of its own, and there is none. */
function baselineOf({ compiler, document: output }: TypstRun, box: Box): number | undefined {
  if (output?.numOfPages !== 1) return undefined;
  const sameHeight = Math.abs(pageBox({ compiler, output }).height - box.height) < 0.01;
  return sameHeight ? markOf({ compiler, output }) : undefined;
}

function toPdf({ compiler, output }: Typeset): Uint8Array {
  try {
    return compiler.pdf(output, { pdfTags: false, creationTimestamp: 0 });
  } catch (error) {
    const message = /message: "((?:\\.|[^"\\])*)"/.exec(String(error))?.[1];
    if (!message) throw error;
    throw new Problem("compile_error", message.replace(/\\(.)/g, "$1"), { pointer: "/contents" });
  }
}

/** Fragments with more than outlines go through PDF, on pages widened to show ink beyond their edges. */
async function throughPdf(typeset: Typeset, fragment: Fragment): Promise<Drawing[]> {
  const [{ widenPages }, { pdfFragment }] = await Promise.all([
    import("../../pdf/geometry.js"),
    import("../../pdf/fragment.js"),
  ]);
  const { data, sizes } = await widenPages(toPdf(typeset), FRAGMENT_MARGIN);
  const pages: Drawing[] = [];
  for (const [page, size] of sizes.entries()) {
    // A PDF page is at least 3 pt on a side, so a single page's size is the compiler's own.
    const box = { ...(sizes.length === 1 ? fragment.box : size), x: FRAGMENT_MARGIN, y: FRAGMENT_MARGIN };
    const baseline = fragment.baseline === undefined ? undefined : fragment.baseline + FRAGMENT_MARGIN;
    pages.push(await pdfFragment({ ...fragment, data, page, box, baseline }));
  }
  return pages;
}

function lostCharacter(character: string, { contents }: TypstDocument): Problem {
  const at = contents.indexOf(character);
  return missingGlyph(character, {
    ...(at >= 0 && { line: lineAt(contents, at) }),
    hint: "Install a font that has it on the workers, or send one in `files`.",
  });
}

export async function compileTypst({ document, files }: TypstInput, context: TaskContext): Promise<Compiled> {
  const { settings } = context;
  const source = typstSource(document);
  const run = (text: string): TypstRun =>
    runTypst({ main: MAIN_FILE, files: { ...files, [MAIN_FILE]: text }, inputs: document.inputs }, settings);
  const version = typstVersion(settings);
  // A fragment that fails is compiled again without the marker, which an open bracket would have swallowed.
  const marked = source.plain ? run(source.marked) : undefined;
  const { compiler, document: output, ...messages } = marked?.document ? marked : run(source.text);
  const errors = typstDiagnostics(messages.errors, "error", source);
  const warnings = typstDiagnostics(messages.warnings, "warning", source);
  const log = typstLog(version, [...errors, ...warnings]);
  if (!output) throw typstProblem(errors).withLog(log);
  checkPageCount({ pages: output.numOfPages }, settings.limits.pages);
  const scene = new Scene(compiler.svg(output));
  const missing = scene.missingCharacter();
  if (missing) throw lostCharacter(missing, document).withLog(log);
  const typeset = { compiler, output };
  if (!document.add_defaults)
    return { pages: await pdfPages({ data: toPdf(typeset), crop: document.crop }, context), warnings, log };

  const box = pageBox(typeset);
  const fit = document.crop ? "ink" : source.borrowedWidth ? "ink-width" : "box";
  const fragment: Fragment = {
    box,
    baseline: marked ? markOf(typeset) : baselineOf(run(source.marked), box),
    fit,
    scale: 1,
    alt: document.contents,
  };
  const items = output.numOfPages === 1 ? scene.items() : undefined;
  const pages = items
    ? [frame(items, fragmentCanvas(fragment, looseBounds(items)), fragment)]
    : await throughPdf(typeset, fragment);
  return { pages: pages.map((page) => atSize(page, document)), warnings, log };
}
