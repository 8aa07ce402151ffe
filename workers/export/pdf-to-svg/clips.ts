/** Clips, masks and filters. */
import type { Box } from "../../../model/geometry.js";
import { contains, grow, intersection } from "../../../model/geometry.js";
import { once } from "./layer.js";
import { element, url } from "./markup.js";
import type { Outline } from "./outline.js";
import { boxOutline, isBox, outlineBounds, pathData, transformOutline } from "./outline.js";
import type { Surface } from "./state.js";

/** `outline` is on the surface. */
export function clipPath({ defs, abutting }: Surface, outline: Outline, evenOdd = false): string {
  const path = element("path", {
    d: pathData(outline),
    "clip-rule": evenOdd && "evenodd",
    "shape-rendering": abutting && isBox(outline) ? "crispEdges" : undefined,
  });
  return url(defs.define("clipPath", {}, path));
}

export function maskOf({ defs }: Surface, region: Box, content: string): string {
  return url(defs.define("mask", { maskUnits: "userSpaceOnUse", ...grow(region, 1) }, content));
}

export function filterOf({ defs }: Surface, region: Box, content: string): string {
  const values = { filterUnits: "userSpaceOnUse", ...region, "color-interpolation-filters": "sRGB" };
  return url(defs.define("filter", values, content));
}

/** Narrows the state's clip to an outline on the surface. */
export function clipTo(surface: Surface, outline: Outline, evenOdd = false): void {
  const { state } = surface;
  const bounds = outlineBounds(outline);
  const box = isBox(outline) ? bounds : undefined;
  if (!state.visible || (box && contains(box, state.visible, 1e-3))) return;
  state.visible = intersection(state.visible, bounds);
  state.clips = [...state.clips, { box, reference: once(() => clipPath(surface, outline, evenOdd)) }];
}

/** Narrows the state's clip to a box in user space. */
export function clipToBox(surface: Surface, box: Box): void {
  clipTo(surface, transformOutline(surface.state.matrix, boxOutline(box)));
}

/** The part of `bounds` that may be seen. Marks with none are left out: they can crash resvg. */
export function visiblePart({ state }: Surface, bounds: Box): Box | undefined {
  return state.visible && intersection(state.visible, bounds);
}
