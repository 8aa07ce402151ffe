/** Colours and patterns as SVG paint, or as markup where no paint will do. */
import type { Box } from "../../../model/geometry.js";
import { grow, meanScale } from "../../../model/geometry.js";
import { clipPath } from "./clips.js";
import { gradientPaint } from "./gradients.js";
import type { Mark } from "./layer.js";
import type { Attributes } from "./markup.js";
import { element, hexColor, rect } from "./markup.js";
import { boxOutline, transformOutline } from "./outline.js";
import { shadingImage } from "./shading-image.js";
import type { Paint, Shaded, Surface } from "./state.js";
import { tilingMark } from "./tiling.js";

/** The attributes for the state's fill or stroke, if it is a colour or a gradient that SVG has. */
export function plainPaint(surface: Surface, role: "fill" | "stroke"): Attributes | undefined {
  const paint = surface.state[role];
  const alpha = surface.state[`${role}Alpha`];
  const painted = (value: string): Attributes => ({ [role]: value, [`${role}-opacity`]: alpha < 1 && alpha });
  if (typeof paint === "string") return painted(paint);
  if (paint.kind === "tiling" || paint.shading.clip || paint.shading.background) return undefined;
  const gradient = gradientPaint(surface, paint);
  return gradient ? painted(gradient) : undefined;
}

function shadingMarkup(surface: Surface, paint: Shaded, area: Box): string {
  const { clip, background } = paint.shading;
  const fill = gradientPaint(surface, paint);
  const content =
    (background ? rect(area, { fill: hexColor(background) }) : "") +
    (fill ? rect(area, { fill }) : shadingImage(surface, paint, area));
  if (!clip || !content) return content;
  const outline = transformOutline(paint.matrix, boxOutline(clip));
  return element("g", { "clip-path": clipPath(surface, outline) }, content);
}

/** Covers `area` with a paint. The markup may be several elements, or none. */
export function patternMark(surface: Surface, paint: Paint, area: Box): Mark | undefined {
  const bounds = grow(area, 0.5 * surface.pt);
  if (typeof paint === "string") return { markup: rect(bounds, { fill: paint }), bounds };
  if (!(meanScale(paint.matrix) > 0)) return undefined;
  return paint.kind === "tiling"
    ? tilingMark(surface, paint, area)
    : { markup: shadingMarkup(surface, paint, bounds), bounds };
}
