/** Draws a posed label with its marks. From the back: halo, line, box, label. */
import { splitAlpha } from "../../../model/color.js";
import type { Item } from "../../../model/drawing.js";
import { group } from "../../../model/drawing.js";
import type { Box } from "../../../model/geometry.js";
import { grow, union, unionOf } from "../../../model/geometry.js";
import { pathBounds } from "../../ink/outlines.js";
import type { Pose } from "../pose.js";
import { boxOf, matrixOf } from "../pose.js";
import { boxItems } from "./box.js";
import type { Halos } from "./halo.js";
import { courseOf, lineItems } from "./line.js";

/** The items of a label, and a box that covers them. */
export async function drawLabel(pose: Pose, halos: Halos): Promise<{ items: Item[]; extent: Box }> {
  const { color, opacity, halo, halo_color } = pose.label;
  const transform = matrixOf(pose);
  const course = courseOf(pose);
  const line = course ? lineItems(course, pose) : [];
  const lineBounds = unionOf(
    line.map(({ d, stroke }) => {
      const bounds = pathBounds(d);
      return bounds && grow(bounds, (stroke?.width ?? 0) / 2);
    }),
  );
  const box = boxItems(pose);
  const body = box.length > 0 ? [...box, ...pose.drawing.items] : pose.drawing.items;
  const items: Item[] = [...line, group(body, { transform })];
  if (halo > 0) {
    const shapes = [...(await halos.round(line, halo)), group(await halos.round(body, halo), { transform })];
    // The shapes overlap, so a translucent halo has to fade as a whole.
    const [ink, alpha] = splitAlpha(halo_color);
    items.unshift(group(shapes, { ink, ...(alpha < 1 && { opacity: alpha }) }));
  }
  const whole = { ...(color && { ink: color }), ...(opacity < 1 && { opacity }) };
  return {
    items: color || opacity < 1 ? [group(items, whole)] : items,
    extent: grow(union(boxOf(pose), lineBounds), halo),
  };
}
