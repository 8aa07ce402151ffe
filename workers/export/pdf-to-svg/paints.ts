/** Colours and patterns as SVG paint, or as markup where no paint will do. */
import type { Box } from "../../../model/geometry.js";
import { boxFromEdges, grow, transformBox } from "../../../model/geometry.js";
import { clipPath } from "./clips.js";
import { gradientPaint } from "./gradients.js";
import type { Attributes } from "./markup.js";
import { element, hexColor, rect } from "./markup.js";
import { boxOutline, transformOutline } from "./outline.js";
import { shadingImage } from "./shading-image.js";
import type { Paint, Shaded, Surface } from "./state.js";
import { BLACK, meanScale } from "./state.js";
import { tilingMarkup } from "./tiling.js";

function colorAttributes(surface: Surface, role: string, color: string, alpha: number): Attributes {
  if (color === BLACK) color = surface.ink;
  // Not every editor reads eight-digit colours.
  if (/^#[\da-f]{8}$/i.test(color)) {
    alpha *= parseInt(color.slice(7), 16) / 255;
    color = color.slice(0, 7);
  }
  return { [role]: color, [`${role}-opacity`]: alpha < 1 && alpha };
}

/** The attributes for the state's fill or stroke, if it is a colour or a gradient that SVG has. */
export function plainPaint(surface: Surface, role: "fill" | "stroke"): Attributes | undefined {
  const paint = surface.state[role];
  const alpha = surface.state[`${role}Alpha`];
  if (typeof paint === "string") return colorAttributes(surface, role, paint, alpha);
  if (paint.kind === "tiling" || paint.shading.clip || paint.shading.background) return undefined;
  const gradient = gradientPaint(surface, paint);
  return gradient ? colorAttributes(surface, role, gradient, alpha) : undefined;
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

/** How far the markup for `area` reaches: whole tiles jut out of it. */
export function patternBounds(paint: Paint, area: Box): Box {
  if (typeof paint === "string" || paint.kind === "shaded") return grow(area, 1);
  const { width, height } = transformBox(paint.matrix, paint.cell);
  return boxFromEdges(
    area.x - width,
    area.y - height,
    area.x + area.width + width,
    area.y + area.height + height,
  );
}

/** Markup that covers `area` with a paint. */
export function patternMarkup(surface: Surface, paint: Paint, area: Box): string {
  const covered = grow(area, 0.5 * surface.pt);
  if (typeof paint === "string") return rect(covered, colorAttributes(surface, "fill", paint, 1));
  if (!(meanScale(paint.matrix) > 0)) return "";
  return paint.kind === "tiling"
    ? tilingMarkup(surface, paint, area)
    : shadingMarkup(surface, paint, covered);
}
