/** Sets tick labels along a side of a box. */
import type { Point } from "../../model/geometry.js";
import type { Placed } from "../overlay/place.js";
import type { Side } from "./sides.js";
import { isLevel } from "./sides.js";
import type { Text } from "./text.js";
import { metricsOf, put, putLevel } from "./text.js";

export interface SetLabel extends Placed {
  at: Point;
  /** Its height before it was turned. */
  thickness: number;
}

const OUTWARD = { left: [-1, 0], right: [1, 0], bottom: [0, 1], top: [0, -1] } as const;

/** A turned label points at its tick with its nearer end, and keeps wholly outside the tick's point. */
function turned(text: Text, at: Point, side: Side, rotation: number): Placed {
  const [outX, outY] = OUTWARD[side];
  const away = outX * Math.cos(rotation) - outY * Math.sin(rotation);
  const align = [Math.abs(away) < 0.05 ? "center" : away > 0 ? "left" : "right", "center"] as const;
  const { box } = put(text, [0, 0], { rotation, align: [...align] });
  const inside = { left: box.x + box.width, right: -box.x, bottom: -box.y, top: box.y + box.height }[side];
  return put(text, [at[0] + outX * inside, at[1] + outY * inside], { rotation, align: [...align] });
}

/** `at` is the point nearest to the side that a label may reach. Level labels share one baseline. */
export function setTickLabels(labels: { text: Text; at: Point }[], side: Side, rotation: number): SetLabel[] {
  const metrics = labels.map(({ text }) => metricsOf(text));
  const ascent = metrics.reduce((most, each) => Math.max(most, each.ascent), 0);
  const descent = metrics.reduce((most, each) => Math.max(most, each.descent), 0);
  const set = (text: Text, at: Point): Placed => {
    if (rotation !== 0) return turned(text, at, side, rotation);
    if (!isLevel(side)) return putLevel(text, at, side === "left" ? "right" : "left");
    return put(text, [at[0], at[1] + (side === "bottom" ? ascent : -descent)], {
      align: ["center", "baseline"],
    });
  };
  return labels.map(({ text, at }, index) => ({
    ...set(text, at),
    at,
    thickness: metrics[index]!.ascent + metrics[index]!.descent,
  }));
}

/** Whether neighbours come nearer than `clearance`, which is a share of their height. */
export function collide(labels: SetLabel[], side: Side, rotation: number, clearance = 0.4): boolean {
  const [along, start, length] = isLevel(side) ? ([0, "x", "width"] as const) : ([1, "y", "height"] as const);
  const slant = Math.abs(isLevel(side) ? Math.sin(rotation) : Math.cos(rotation));
  const sorted = labels.filter(({ box }) => box.width > 0.1).toSorted((a, b) => a.at[along] - b.at[along]);
  return sorted.slice(1).some((label, index) => {
    const last = sorted[index]!;
    const thickness = (label.thickness + last.thickness) / 2;
    const gap = label.box[start] - last.box[start] - last.box[length];
    // Slanted labels can lie side by side though their upright boxes overlap.
    const across = (label.at[along] - last.at[along]) * slant - thickness;
    return (rotation === 0 ? gap : Math.max(gap, across)) < clearance * Math.min(thickness, 12);
  });
}
