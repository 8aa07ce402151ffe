/** A label's drawing at the size that it is shown at. */
import type { SingleLabel } from "../../model/documents/placed-label.js";
import type { Drawing } from "../../model/drawing.js";
import { group } from "../../model/drawing.js";
import type { Point } from "../../model/geometry.js";
import { Problem } from "../../model/problem.js";
import type { Surface } from "./labels.js";
import { anchorOf, scaleOf } from "./place.js";

/**
 * A label's `width` (0) or `height` (1) in pt. On an uneven scale it is measured where the label lies:
 * `before` is the share of it that is left of its anchor, or below.
 */
function lengthOf(label: SingleLabel, axis: 0 | 1, before: number, surface: Surface): number | undefined {
  const { markerspace, space, position, pointers } = label;
  const field = axis === 0 ? "width" : "height";
  const length = label[field];
  if (length === undefined || markerspace === "pixel") return length;
  const pointer = `${pointers.label}/${field}`;
  // A label in another space has no place on the data's scales; 1 has one on nearly all.
  const from: Point = markerspace === space ? position : [1, 1];
  const at = (share: number): number => {
    const moved = from[axis] + share * length;
    return surface.locate(axis === 0 ? [moved, from[1]] : [from[0], moved], markerspace, pointer)[axis];
  };
  try {
    if (markerspace !== space) return Math.abs(at(1) - at(0));
    const reversed = axis === 0 ? at(1e-6) < at(0) : at(1e-6) > at(0);
    const lower = reversed ? 1 - before : before;
    return Math.abs(at(1 - lower) - at(-lower));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const detail = `A ${field} of ${length} in ${markerspace} units does not fit there. ${error.message}`;
    throw new Problem("invalid_document", detail, { pointer, hint: "Make it smaller, or give it in pt." });
  }
}

function factorsOf(drawing: Drawing, label: SingleLabel, surface: Surface): Point {
  const [x, y] = anchorOf(drawing, label.align);
  const width = lengthOf(label, 0, x / drawing.width, surface);
  const height = lengthOf(label, 1, 1 - y / drawing.height, surface);
  const own = scaleOf(drawing, label);
  if (width === undefined && height === undefined) return [own, own];
  const across = width === undefined ? undefined : (label.scale * width) / drawing.width;
  const down = height === undefined ? undefined : (label.scale * height) / drawing.height;
  if (label.aspect === "stretch") return [across ?? own, down ?? own];
  const fit = Math.min(across ?? Infinity, down ?? Infinity);
  return [fit, fit];
}

/** The drawing scaled, stretched and mirrored as the label asks. */
export function sized(drawing: Drawing, label: SingleLabel, surface: Surface): Drawing {
  const [across, down] = factorsOf(drawing, label, surface);
  if (across === 1 && down === 1 && !label.mirror) return drawing;
  const width = drawing.width * across;
  const transform = [label.mirror ? -across : across, 0, 0, down, label.mirror ? width : 0, 0] as const;
  return {
    width,
    height: drawing.height * down,
    depth: drawing.depth * down,
    items: [group(drawing.items, { transform })],
    alt: drawing.alt,
  };
}
