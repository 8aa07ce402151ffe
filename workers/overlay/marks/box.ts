import type { Path } from "../../../model/drawing.js";
import { INK } from "../../../model/drawing.js";
import type { Box } from "../../../model/geometry.js";
import { boxPath, grow, round } from "../../../model/geometry.js";
import type { Pose } from "../pose.js";
import { bodyOf, hasBox } from "../pose.js";

function roundedPath(box: Box, radius: number): string {
  const r = round(Math.min(radius, box.width / 2, box.height / 2));
  if (r <= 0) return boxPath(box);
  const [across, down] = [round(box.width - 2 * r), round(box.height - 2 * r)];
  const corner = (x: number, y: number): string => `a${r} ${r} 0 0 1 ${x * r} ${y * r}`;
  const start = `M${round(box.x + r)} ${round(box.y)}`;
  return `${start}h${across}${corner(1, 1)}v${down}${corner(-1, 1)}h${-across}${corner(-1, -1)}v${-down}${corner(1, -1)}z`;
}

/** The box behind a label, in the drawing's coordinates. Its border lies outside the padding. */
export function boxItems(pose: Pose): Path[] {
  if (!hasBox(pose.label)) return [];
  const {
    background_color: fill,
    strokecolor: paint = INK,
    strokewidth: width = 0,
    cornerradius,
  } = pose.label;
  const d = roundedPath(grow(bodyOf(pose), -width / 2), cornerradius - width / 2);
  return [{ kind: "path", d, ...(fill && { fill }), ...(width > 0 && { stroke: { paint, width } }) }];
}
