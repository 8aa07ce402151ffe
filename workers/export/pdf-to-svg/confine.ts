/**
 * Keeps marks near the page. resvg cuts off, or crashes on, nested groups whose content starts more
 * than the picture's own size away from it, however well that content is clipped.
 */
import type { Box } from "../../../model/geometry.js";
import { boxFromEdges, contains, grow, intersection } from "../../../model/geometry.js";
import { filterOf } from "./clips.js";
import type { Mark } from "./layer.js";
import { element } from "./markup.js";
import type { Outline, Segment } from "./outline.js";
import { outlineBounds } from "./outline.js";
import type { Surface } from "./state.js";

/** As a share of the page's size. */
const MARGIN = 0.8;
/** The bounds of strokes are generous, which must not count against the rule in a tiny label. In pt. */
const SLACK = 8;
const MOST_SPLITS = 40;

export function fenceRound({ x, y, width, height }: Box): Box {
  const [dx, dy] = [MARGIN * width, MARGIN * height];
  return boxFromEdges(x - dx, y - dy, x + width + dx, y + height + dy);
}

/** Splits a line or a Bézier curve, given with its start point, in the middle. */
function halve(points: number[]): [number[], number[]] {
  const [first, second]: [number[], number[]] = [[], []];
  for (let row = points; row.length > 0; row = row.slice(2).map((value, i) => (value + row[i]!) / 2)) {
    first.push(...row.slice(0, 2));
    second.unshift(...row.slice(-2));
  }
  return [first, second];
}

/** The same outline within `keep`, with its far parts moved on to `fence`, which must lie outside it. */
export function pullIn(outline: Outline, keep: Box, fence: Box): Outline {
  const clamp = ([x = 0, y = 0]: number[]): number[] => [
    Math.min(fence.x + fence.width, Math.max(fence.x, x)),
    Math.min(fence.y + fence.height, Math.max(fence.y, y)),
  ];
  const pieces = (command: Segment["command"], points: number[], splits = 0): Outline => {
    const bounds = outlineBounds([{ command, points }]);
    if (contains(fence, bounds)) return [{ command, points: points.slice(2) }];
    if (splits === MOST_SPLITS || !intersection(grow(bounds, 1e-6), keep))
      return [{ command: "l", points: clamp(points.slice(-2)) }];
    return halve(points).flatMap((half) => pieces(command, half, splits + 1));
  };
  let [start, current]: [number[], number[]] = [[], []];
  return outline.flatMap((segment): Outline => {
    const { command, points } = segment;
    const from = current;
    if (command === "m") start = points;
    current = command === "z" ? start : points.slice(-2);
    if (command === "m") return [{ command, points: clamp(points) }];
    if (command !== "z") return pieces(command, [...from, ...points]);
    return [...pieces("l", [...from, ...start]).slice(0, -1), segment];
  });
}

export function strays({ fence }: Surface, outline: Outline): boolean {
  return fence !== undefined && !contains(fence, outlineBounds(outline));
}

/** An outline that looks the same on the page, when its ink lies within `reach` of it. */
export function confined(surface: Surface, outline: Outline, reach = 0.5): Outline {
  const { fence, view } = surface;
  if (!fence || !strays(surface, outline)) return outline;
  const keep = grow(view, reach);
  return contains(fence, grow(keep, 0.01)) ? pullIn(outline, keep, fence) : outline;
}

/** Adds a mark. One that still reaches too far gets a filter that does nothing but bound it. */
export function addMark(surface: Surface, mark: Mark): void {
  const { fence, view, layer, state } = surface;
  if (!fence || state.filter || contains(grow(fence, SLACK), mark.bounds)) return layer.add(mark, state);
  const filter = filterOf(surface, grow(view, 1), element("feOffset", {}));
  layer.add({ ...mark, bounds: fence }, { ...state, filter: () => filter });
}
