/** An Overlay's `replace_text`. */
import type { Replacing } from "../../model/documents/replace-text.js";
import type { Drawing } from "../../model/drawing.js";
import { canvasOf, group } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { boxPath, contains, union } from "../../model/geometry.js";
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, pointerTo, Problem, warning } from "../../model/problem.js";
import { holdsMath } from "../../model/tex/label.js";
import type { OnError } from "../../model/documents/label-attributes.js";
import type { TaskContext } from "../tasks/context.js";
import type { Chooser } from "./choose.js";
import { chooseByMap, chooseByRule, ruleOf } from "./choose.js";
import type { Replaced } from "./replace.js";

const POINTER = "/replace_text";

/** Sizes are rounded to this, so a label that is flush with an edge does not stick out. */
const TOLERANCE = 0.002;

export interface Retypeset {
  /** The base with its new labels. Its canvas is the old one. */
  drawing: Drawing;
  /** The box of each label, in paint order. */
  boxes: Box[];
  /** The old canvas, grown to hold them where `overflow` allows. */
  room: Box;
}

function chooserFor(overlay: Replacing, used: Set<string>): Chooser {
  if (typeof overlay.replace_text === "object") return chooseByMap(overlay.replace_text, used);
  return chooseByRule(ruleOf(overlay, { isTex: holdsMath, pointer: POINTER }));
}

function checkBase(holds: Replaced["holds"], warnings: Diagnostic[]): void {
  if (holds === "no SVG") {
    throw new Problem("invalid_document", "The base is not an SVG, so it has no text to replace.", {
      pointer: POINTER,
      hint: "Export the figure as SVG, or put `labels` on it instead.",
    });
  }
  if (holds === "no text") {
    const hint =
      'Its letters may be outlines. Export text as text: in matplotlib, set svg.fonttype to "none".';
    warnings.push(warning("The SVG has no text to replace.", { pointer: POINTER, hint }));
  }
}

export async function replaceText(
  base: Drawing,
  overlay: Replacing & { on_error: OnError; overflow: "grow" | "clip" },
  { context, warnings }: { context: TaskContext; warnings: Diagnostic[] },
): Promise<Retypeset> {
  const canvas = canvasOf(base);
  if (!overlay.replace_text) return { drawing: base, boxes: [], room: canvas };
  // The SVG reader and the fonts take long to load, and most overlays need neither.
  const { replaceIn } = await import("./replace.js");
  const used = new Set<string>();
  const options = {
    choose: chooserFor(overlay, used),
    onError: overlay.on_error,
    pointer: POINTER,
    warnings,
  };
  const { drawing, replacements, holds } = await replaceIn(base, options, context);
  checkBase(holds, warnings);
  const keys = typeof overlay.replace_text === "object" ? Object.keys(overlay.replace_text) : [];
  for (const key of keys.filter((each) => !used.has(each))) {
    const place = { pointer: pointerTo(POINTER, key), hint: "A key is the whole of a text, or of one line." };
    warnings.push(warning(`The SVG has no text "${excerpt(key)}".`, place));
  }

  const boxes = replacements.map(({ box }) => box);
  const outside = replacements.filter(({ shown }) => shown && !contains(canvas, shown, TOLERANCE));
  if (overlay.overflow === "grow" || outside.length === 0)
    return { drawing, boxes, room: outside.reduce((all, { shown }) => union(all, shown), canvas) };
  for (const { text } of outside) {
    const place = { pointer: POINTER, hint: 'Set overflow to "grow".' };
    warnings.push(warning(`The label "${excerpt(text)}" sticks out of the base, and is clipped.`, place));
  }
  return {
    drawing: { ...drawing, items: [group(drawing.items, { clip: boxPath(canvas) })] },
    boxes,
    room: canvas,
  };
}
