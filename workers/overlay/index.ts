import type { Overlay } from "../../model/documents/overlay.js";
import type { SingleLabel } from "../../model/documents/placed-label.js";
import { expandLabel } from "../../model/documents/placed-label.js";
import type { Compiled } from "../../model/drawing.js";
import { canvasOf } from "../../model/drawing.js";
import type { Point } from "../../model/geometry.js";
import { round } from "../../model/geometry.js";
import { Problem, relocate } from "../../model/problem.js";
import { checkPage } from "../../model/rendition.js";
import { replaceText } from "../replace-text/index.js";
import type { TaskContext, Typeset } from "../tasks/context.js";
import type { Placement } from "./labels.js";
import { placementOn, wantedFor } from "./labels.js";
import { layPage } from "./page.js";
import { condense, typesetAll } from "./typeset.js";

/** The indices of the labels on each page of the base. */
function byPage(labels: SingleLabel[], base: Typeset): number[][] {
  const pages = base.pages.map((): number[] => []);
  labels.forEach(({ page = base.page, pointers }, index) => {
    try {
      checkPage(page, pages.length);
    } catch (error) {
      throw Problem.from(error).within(pointers.label);
    }
    pages[page]!.push(index);
  });
  return pages;
}

export async function compileOverlay(overlay: Overlay, context: TaskContext): Promise<Compiled> {
  const labels = overlay.labels.flatMap((label, index) => expandLabel(label, `/labels/${index}`));
  const [typeset, ...results] = await typesetAll(
    [{ document: overlay.base, pointer: "/base" }, ...labels.map(wantedFor)],
    context,
  );
  if (typeset instanceof Problem) throw typeset.within("/base");
  const base = typeset!;
  const warnings = relocate(base.warnings, "/base");
  const replaced = await replaceText(base.drawing, overlay, { context, warnings });
  const pages = base.pages.with(base.page, replaced.drawing);
  const placements: Placement[] = [];
  let origin: Point = [0, 0];
  for (const [page, indices] of byPage(labels, base).entries()) {
    const isOwn = page === base.page;
    if (indices.length === 0 && !isOwn && !overlay.grid) continue;
    const pick = <T>(all: T[]): T[] => indices.map((index) => all[index]!);
    const room = isOwn ? replaced.room : canvasOf(pages[page]!);
    const input = { base: pages[page]!, room, labels: pick(labels), results: pick(results) };
    const laid = await layPage(input, overlay, context.settings);
    pages[page] = laid.drawing;
    if (isOwn) origin = laid.origin;
    for (const each of laid.warnings) warnings.push(each);
    indices.forEach(
      (index, at) => (placements[index] = { ...laid.placements[at]!, ...(pages.length > 1 && { page }) }),
    );
  }
  for (const box of replaced.boxes) placements.push(placementOn(box, [-origin[0], -origin[1]]));
  return {
    pages,
    page: base.page,
    warnings: condense(warnings),
    log: `Placed ${placements.length} label(s).\n`,
    extras: { origin: origin.map((value) => round(value)), placements },
  };
}
