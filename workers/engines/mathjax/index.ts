/** Sets a fragment with MathJax, on the geometry that TeX's fragments have. */
import { VERSION } from "mathjax-full/js/components/version.js";
import type { TexDocument } from "../../../model/documents/tex.js";
import type { Compiled, Drawing } from "../../../model/drawing.js";
import { frame, INK } from "../../../model/drawing.js";
import { PT_PER_TEX_PT } from "../../../model/geometry.js";
import type { Diagnostic, Place } from "../../../model/problem.js";
import { lineAt, Problem, warning } from "../../../model/problem.js";
import { allTex } from "../../../model/tex/engine-choice.js";
import { unmatchedBrace } from "../../../model/tex/tokens.js";
import type { Fragment } from "../../ink/canvas.js";
import { atSize, fragmentCanvas } from "../../ink/canvas.js";
import { looseBounds } from "../../ink/outlines.js";
import type { TaskContext } from "../../tasks/context.js";
import { missingGlyph } from "../missing-glyph.js";
import { DESIGN_SIZE, layoutOf } from "../tex/source/layout.js";
import { NEEDS_TEX, placeOf, problemOf, TexFault } from "./faults.js";
import { Fonts, MissingGlyph } from "./font.js";
import { stackLines } from "./lines.js";
import { packagesFor } from "./package.js";
import { Painter } from "./painter.js";
import { habitsFor, readPreamble, withoutComments } from "./preamble.js";
import { PLAIN } from "./style.js";
import type { Piece } from "./typesetter.js";
import { Typesetter } from "./typesetter.js";

const EM = DESIGN_SIZE * PT_PER_TEX_PT;
const LOG = `MathJax ${VERSION}\n`;
const MOST_WARNINGS = 50;

const FALLBACK = warning(
  "No TeX engine is installed, so MathJax set this. Its fonts and spacing differ a little.",
  {
    hint: "Run ./scripts/setup to install TeX Live, or set `engine` to mathjax.",
  },
);

let fonts: Fonts | undefined;

function draw(
  document: TexDocument,
  { pieces, glyphs, display }: Pick<Typesetter, "glyphs"> & { pieces: Piece[]; display: boolean },
): Drawing {
  const scale = document.fontsize / DESIGN_SIZE;
  const { placed, width, height, baseline } = stackLines(
    pieces,
    (document.line_width ?? Infinity) / scale / EM,
  );
  const painter = new Painter(glyphs);
  for (const { piece, x, y } of placed)
    painter.paint(piece.element, { matrix: [EM / 1000, 0, 0, -EM / 1000, x * EM, y * EM], paint: INK });
  const fragment: Fragment = {
    box: { x: 0, y: 0, width: width * EM, height: height * EM },
    baseline: display ? undefined : baseline * EM,
    fit: document.crop || display ? "ink" : "box",
    scale,
    alt: document.contents,
  };
  const canvas = fragmentCanvas(fragment, looseBounds(painter.items));
  return atSize(frame(painter.items, canvas, fragment), document);
}

function overfull({ line_width: limit }: TexDocument, pieces: Piece[], scale: number): Diagnostic[] {
  if (limit === undefined || pieces.every(({ width }) => width * EM * scale <= limit)) return [];
  const hint = "MathJax breaks lines only between words: split the formula, or widen the line.";
  return [warning("A word or formula is wider than `line_width`.", { pointer: "/line_width", hint })];
}

export function compileMathJax(document: TexDocument, { settings }: Pick<TaskContext, "settings">): Compiled {
  if (!document.add_defaults) {
    const place = { pointer: "/engine", hint: NEEDS_TEX };
    throw new Problem("invalid_document", "MathJax sets fragments, and this is a complete document.", place);
  }
  const tex = allTex(document);
  const { definitions, sans, warnings } = readPreamble(document);
  const layout = layoutOf(document, "");
  const body = withoutComments(layout.body.normalize("NFC")).replace(/^[ \t]+/, "");
  const typesetter = new Typesetter((fonts ??= new Fonts(settings)), packagesFor(tex), {
    style: { ...PLAIN, family: sans ? "sans" : "serif" },
    warn: (message, needle) =>
      warnings.push(warning(message, { pointer: "/contents", ...placeOf(document, needle) })),
  });
  let reached: Place | undefined;
  try {
    for (const { source, place } of [{ source: habitsFor(tex), place: {} }, ...definitions]) {
      reached = place;
      typesetter.set(source);
    }
    const stray = unmatchedBrace(body);
    reached = stray < 0 ? undefined : { pointer: "/contents", line: lineAt(body, stray) };
    if (reached)
      throw new TexFault(
        body[stray] === "{" ? "Missing } inserted: a group is never closed." : "Too many }'s.",
      );
    const pieces = typesetter.set(body);
    const page = draw(document, { pieces, glyphs: typesetter.glyphs, display: layout.display });
    const all = [
      ...(document.fallback ? [FALLBACK] : []),
      ...warnings,
      ...overfull(document, pieces, document.fontsize / DESIGN_SIZE),
    ];
    const distinct = new Map(all.map((each) => [each.message, each]));
    return { pages: [page], warnings: [...distinct.values()].slice(0, MOST_WARNINGS), log: LOG };
  } catch (error) {
    if (error instanceof MissingGlyph) {
      const hint = "Install a font that has it on the workers, or add its folder to FIGTEX_FONT_DIRS.";
      throw missingGlyph(error.character, { ...placeOf(document, error.character), hint }).withLog(LOG);
    }
    reached ??= {
      pointer: "/contents",
      line: lineAt(body, Math.max(0, body.length - typesetter.unread - 1)),
    };
    throw problemOf(error, document, reached).withLog(LOG);
  }
}
