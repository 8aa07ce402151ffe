/** Replaces text in all the SVG files of a drawing: find it, typeset it together, swap it. */
import { checkLabelCount } from "../../model/documents/placed-label.js";
import type { Drawing } from "../../model/drawing.js";
import { transformBox } from "../../model/geometry.js";
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, Problem, warning, wouldRecur } from "../../model/problem.js";
import type { OnError } from "../../model/documents/label-attributes.js";
import { drawingOrFallback, typesetAll } from "../overlay/typeset.js";
import { FontMetrics } from "../svg/fonts/metrics.js";
import type { TaskContext, Typeset } from "../tasks/context.js";
import type { Chooser, Piece } from "./choose.js";
import { changeFiles } from "./files.js";
import type { Found, Search } from "./find.js";
import { search } from "./find.js";
import type { Part } from "./set.js";
import { setLine } from "./set.js";
import { spacingWarnings } from "./spacing.js";
import type { Replacement } from "./swap.js";
import { swap } from "./swap.js";

export interface ReplaceOptions {
  choose: Chooser;
  onError: OnError;
  /** The field that asked for it. */
  pointer: string;
  warnings: Diagnostic[];
  /** Finds a text in the request. It is asked only about those that fail or warn. */
  locate?: (text: string) => string;
}

export interface Replaced {
  /** Its canvas is the old one, which labels may stick out of. */
  drawing: Drawing;
  /** In paint order, in the drawing's pt. */
  replacements: Replacement[];
  /** What the drawing turned out to hold. */
  holds: "no SVG" | "no text" | "text";
}

function piecesOf({ replaced }: Found): Piece[] {
  return replaced.flatMap(({ runs }): Piece[] => runs).filter(({ wanted }) => wanted);
}

/** The label of each run; undefined where the text stays as it was. */
function drawingsFor(
  found: Found,
  results: Map<Piece, Typeset | Problem>,
  { onError, warnings, locate }: ReplaceOptions,
): Map<Piece, Drawing> | undefined {
  const drawings = new Map<Piece, Drawing>();
  for (const piece of piecesOf(found)) {
    const result = results.get(piece)!;
    const { document, pointer: origin } = piece.wanted!;
    const failed = result instanceof Problem;
    const pointer = locate && (failed || result.warnings.length > 0) ? locate(piece.text.trim()) : origin;
    // Plain text that TeX has no letters for is no fault of the user's.
    if (
      failed &&
      piece.literal &&
      /^(missing_glyph|engine_unavailable)$/.test(result.code) &&
      isForeign(piece)
    ) {
      warnings.push(
        warning(`The text "${excerpt(found.text)}" stays as it was: ${result.message}`, { pointer }),
      );
      return undefined;
    }
    // A message names the text as it was written, not the TeX that was made of it.
    const named = piece.literal === undefined ? document : piece.text.trim();
    const seen = piece.literal === undefined ? result : withoutPlaces(result);
    const drawing = drawingOrFallback(seen, { document: named, pointer }, { onError, warnings });
    if (drawing) drawings.set(piece, drawing);
    else if (onError === "keep") return undefined;
  }
  return drawings;
}

function isForeign({ text }: Piece): boolean {
  return /[^\0-\x7f]/.test(text);
}

/** The user wrote no document for a text that was found, so a pointer into one would lead nowhere. */
function withoutPlaces(result: Typeset | Problem): Typeset | Problem {
  const placeless = (all: Diagnostic[]): Diagnostic[] => all.map((each) => ({ ...each, pointer: undefined }));
  if (!(result instanceof Problem)) return { ...result, warnings: placeless(result.warnings) };
  return wouldRecur(result)
    ? new Problem(result.code, result.message, placeless(result.diagnostics))
    : result;
}

async function partsFor(
  found: Found[],
  options: ReplaceOptions,
  context: TaskContext,
): Promise<Map<Found, Part[]>> {
  const pieces = found.flatMap(piecesOf);
  checkLabelCount(pieces.length, context.settings.limits.labels, options.pointer);
  const typeset = await typesetAll(
    pieces.map(({ wanted }) => wanted!),
    context,
  );
  const results = new Map(pieces.map((piece, index) => [piece, typeset[index]!]));
  const parts = new Map<Found, Part[]>();
  for (const each of found) {
    const drawings = drawingsFor(each, results, options);
    if (drawings)
      parts.set(
        each,
        each.replaced.flatMap((line) => setLine(line, drawings)),
      );
  }
  return parts;
}

export async function replaceIn(
  base: Drawing,
  options: ReplaceOptions,
  context: TaskContext,
): Promise<Replaced> {
  const { choose, pointer, warnings } = options;
  const metrics = new FontMetrics(context.settings);
  const searches: Search[] = [];
  await changeFiles(base.items, async (file) => {
    searches.push(search(file, choose, metrics));
    return { file, labels: [] };
  });
  for (const { text, reason } of searches.flatMap(({ left }) => left))
    warnings.push(warning(`The text "${excerpt(text)}" stays as it was: ${reason}.`, { pointer }));
  const found = searches.flatMap(({ marks }) => marks.filter((mark) => "element" in mark));
  const parts = await partsFor(found, options, context);
  warnings.push(...spacingWarnings([...parts.keys()], metrics, pointer));

  const replacements: Replacement[] = [];
  const pending = searches.values();
  const items = await changeFiles(base.items, async (_, matrix) => {
    const swapped = await swap(pending.next().value!, parts);
    for (const { text, box, shown } of swapped.replacements)
      replacements.push({
        text,
        box: transformBox(matrix, box),
        shown: shown && transformBox(matrix, shown),
      });
    return swapped;
  });
  const holds =
    searches.length === 0 ? "no SVG" : searches.some(({ hasText }) => hasText) ? "text" : "no text";
  return { drawing: { ...base, items }, replacements, holds };
}
