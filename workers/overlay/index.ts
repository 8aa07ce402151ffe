import type { Overlay } from "../../model/documents/overlay.js";
import { expandLabel } from "../../model/documents/placed-label.js";
import type { Compiled, Drawing } from "../../model/drawing.js";
import { canvasOf, frame, group } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import {
  boxPath,
  compose,
  contains,
  IDENTITY,
  round,
  roundBox,
  translation,
  union,
} from "../../model/geometry.js";
import type { Diagnostic } from "../../model/problem.js";
import { Problem, relocate, warning } from "../../model/problem.js";
import { replaceText } from "../replace-text/index.js";
import type { TaskContext } from "../tasks/context.js";
import type { Placed } from "./place.js";
import { place } from "./place.js";
import { positionOn } from "./spaces.js";
import { condense, drawingOrFallback, typesetAll } from "./typeset.js";

interface PlacedOnBase extends Placed {
  alt: string;
  pointer: string;
}

/** Sizes are rounded to this, so a label that is flush with an edge does not stick out. */
const TOLERANCE = 0.002;

/** The base with its labels, and the canvas in the base's coordinates. */
function layOver(
  base: Drawing,
  labels: PlacedOnBase[],
  { overflow, room }: { overflow: Overlay["overflow"]; room: Box },
  warnings: Diagnostic[],
): [Drawing, Box] {
  const shown = labels.filter(({ items }) => items.length > 0);
  const outside = shown.filter(({ box }) => !contains(canvasOf(base), box, TOLERANCE));
  const canvas =
    overflow === "grow" ? outside.reduce((all, { box }) => union(all, box), room) : canvasOf(base);
  let items = shown.flatMap((label) => label.items);
  if (overflow === "clip" && outside.length > 0) {
    items = [group(items, { clip: boxPath(canvas) })];
    const hint = 'Move it, or set overflow to "grow".';
    for (const { pointer } of outside)
      warnings.push(warning("A label sticks out of the base, and is clipped.", { pointer, hint }));
  }
  const drawing = frame([...base.items, ...items], canvas, {
    alt: [...new Set([base.alt, ...shown.map(({ alt }) => alt)])].join("; "),
    baseline: base.depth === 0 && base.fontsize === undefined ? undefined : base.height - base.depth,
  });
  // Laid on in turn, it keeps the `image` units of its base.
  const units = compose(translation(-canvas.x, -canvas.y), base.units ?? IDENTITY);
  return [{ ...drawing, units, ...(base.fontsize && { fontsize: base.fontsize }) }, canvas];
}

export async function compileOverlay(overlay: Overlay, context: TaskContext): Promise<Compiled> {
  const labels = overlay.labels.flatMap((label, index) => expandLabel(label, `/labels/${index}`));
  const wanted = labels.map(({ tex, pointers }) => ({ document: tex, pointer: pointers.tex }));
  const [base, ...results] = await typesetAll(
    [{ document: overlay.base, pointer: "/base" }, ...wanted],
    context,
  );
  if (base instanceof Problem) throw base.within("/base");
  const { pages, page } = base!;
  const warnings = relocate(base!.warnings, "/base");
  // `replaced.drawing` is the base with its text replaced, and `replaced.room` the canvas that this needs.
  const replaced = await replaceText(base!.drawing, overlay, { context, warnings });
  const figure = replaced.drawing;
  const placed = labels.map((label, index): PlacedOnBase => {
    const [x, y] = positionOn(figure, overlay.axis, label);
    const drawing = drawingOrFallback(results[index]!, wanted[index]!, {
      onError: overlay.on_error,
      warnings,
    });
    const where = drawing ? place(drawing, [x, y], label) : { items: [], box: { x, y, width: 0, height: 0 } };
    return { ...where, alt: drawing?.alt ?? "", pointer: label.pointers.position };
  });
  const [drawing, canvas] = layOver(
    figure,
    placed,
    { overflow: overlay.overflow, room: replaced.room },
    warnings,
  );
  const placements = [...placed.map(({ box }) => box), ...replaced.boxes].map((box) =>
    roundBox({ ...box, x: box.x - canvas.x, y: box.y - canvas.y }),
  );
  return {
    pages: pages.with(page, drawing),
    page,
    warnings: condense(warnings),
    log: `Placed ${placements.length} label(s).\n`,
    extras: { origin: [round(-canvas.x), round(-canvas.y)], placements },
  };
}
