/** Lays the placed labels of an Axis's `teximg` plots, all together so that they can avoid each other. */
import type { SingleLabel } from "../../../model/documents/placed-label.js";
import type { Item } from "../../../model/drawing.js";
import { group } from "../../../model/drawing.js";
import type { Box } from "../../../model/geometry.js";
import { boxPath, contains, grow } from "../../../model/geometry.js";
import { excerpt, warning } from "../../../model/problem.js";
import type { Surface } from "../../overlay/labels.js";
import type { Panel } from "../panels.js";
import { holds } from "../shapes.js";
import type { Stage } from "../stage.js";
import type { View } from "../view.js";
import { positionOf } from "../view.js";

function surfaceOf({ spec }: Panel, view: View, ink: Item[]): Surface {
  const { box } = view;
  const locate: Surface["locate"] = ([x, y], space, pointer) => {
    if (space === "pixel") return [box.x + x, box.y + box.height - y];
    if (space === "relative") return [box.x + x * box.width, box.y + (1 - y) * box.height];
    return [
      view.x(positionOf(x, spec.xscale, () => `${pointer}/0`)),
      view.y(positionOf(y, spec.yscale, () => `${pointer}/1`)),
    ];
  };
  return { locate, bounds: box, ink };
}

/** A label may stick out of its axis, but one whose data is beyond the limits is cut off as that data is. */
export async function annotate(
  panel: Panel,
  { view, ink }: { view: View; ink: Item[] },
  { settings, warnings }: Stage,
): Promise<{ items: Item[]; covers: Box[]; placements: Box[] }> {
  const placed = panel.layers.flatMap((layer) => layer.placed ?? []);
  if (placed.length === 0) return { items: [], covers: [], placements: [] };
  const surface = surfaceOf(panel, view, ink);
  const labels = placed.map(({ label }) => label);
  const results = placed.map(({ result }) => result());
  const { layLabels } = await import("../../overlay/labels.js");
  const { laid, warnings: own } = await layLabels(labels, results, surface, { onError: "error", settings });
  warnings.push(...own);
  const isBeyond = ({ space, position, pointers }: SingleLabel): boolean =>
    space === "data" && !holds(grow(view.box, 0.01), ...surface.locate(position, space, pointers.position));
  const covers: Box[] = [];
  const items = laid.flatMap(({ items: drawn, extent, alt }, index) => {
    if (drawn.length === 0 || contains(view.box, extent)) return drawn;
    if (!isBeyond(labels[index]!)) {
      covers.push(extent);
      return drawn;
    }
    const where = { pointer: labels[index]!.pointers.position, hint: "Move it, or widen `limits`." };
    warnings.push(warning(`The label "${excerpt(alt)}" is beyond the axis's limits, and is clipped.`, where));
    return [group(drawn, { clip: boxPath(view.box) })];
  });
  return { items, covers, placements: laid.map(({ box }) => box) };
}
