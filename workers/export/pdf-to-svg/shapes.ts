/** Fills and strokes. Transforms are worked into the points wherever the pen allows it. */
import type { Box } from "../../../model/geometry.js";
import { grow, invert, meanScale } from "../../../model/geometry.js";
import { clipPath, maskOf, visiblePart } from "./clips.js";
import { addMark, confined, strays } from "./confine.js";
import { CRISP } from "./layer.js";
import type { Attributes } from "./markup.js";
import { attributes, element, numeral, roundMatrix, transform } from "./markup.js";
import type { Outline } from "./outline.js";
import { closed, isBox, outlineBounds, pathData, transformOutline } from "./outline.js";
import { patternMark, plainPaint } from "./paints.js";
import type { Paint, Surface } from "./state.js";
import { maxScale, MITER_LIMIT } from "./state.js";

/** A line of width 0 is one device pixel wide, which SVG cannot say to every viewer. In pt. */
const HAIRLINE = 0.4;
const CAPS = [undefined, "round", "square"];
const JOINS = [undefined, "round", "bevel"];

interface Stroked {
  style: Attributes;
  bounds: Box;
  d: string;
}

function stroked(surface: Surface, whole: Outline): Stroked {
  const { state, pt } = surface;
  const [a, b, c, d] = state.matrix;
  const [scale, most] = [meanScale(state.matrix), maxScale(state.matrix)];
  const hairline = state.lineWidth * most < 1e-3 * pt;
  // A pen that is not round on the page needs a space of its own.
  const own = !hairline && most > scale * 1.001 && scale > 0;
  const space = own ? roundMatrix([a / most, b / most, c / most, d / most, 0, 0]) : undefined;
  const width = hairline ? HAIRLINE * pt : state.lineWidth * most;
  const dashed = state.dash.some((length) => length > 0);
  const style = {
    transform: space && transform(space),
    "stroke-width": numeral(width, 4),
    "stroke-linecap": CAPS[state.cap],
    "stroke-linejoin": JOINS[state.join],
    "stroke-miterlimit": state.miterLimit !== MITER_LIMIT && Math.max(1, state.miterLimit),
    "stroke-dasharray": dashed && state.dash.map((length) => numeral(length * most, 4)).join(" "),
    "stroke-dashoffset": dashed && state.dashPhase !== 0 && state.dashPhase * most,
  };
  const reach = (width / 2) * Math.max(1.5, state.join === 0 ? state.miterLimit : 1);
  // Moving any part of a dashed line would shift the dashes after it.
  const outline = dashed ? whole : confined(surface, whole, reach);
  const bounds = grow(outlineBounds(outline), reach);
  return { style, bounds, d: pathData(space ? transformOutline(invert(space), outline) : outline) };
}

/** Paints a pattern over `area`, seen through a clip or a mask. */
export function paintThrough(
  surface: Surface,
  { paint, alpha, area }: { paint: Paint; alpha: number; area: Box },
  window: Attributes,
): void {
  const content = patternMark(surface, paint, area);
  if (!content?.markup) return;
  const markup = element("g", { ...window, opacity: alpha < 1 && alpha }, content.markup);
  addMark(surface, { markup, bounds: content.bounds });
}

function fill(surface: Surface, whole: Outline, evenOdd: boolean): void {
  const { state, pt } = surface;
  const outline = strays(surface, whole) ? confined(surface, closed(whole)) : whole;
  const bounds = outlineBounds(outline);
  if (Math.min(bounds.width, bounds.height) < 1e-4 && Math.max(bounds.width, bounds.height) > 0) {
    // Viewers show a flat shape as a hairline, and some programs draw their rules so.
    const line = { stroke: state.fill, strokeAlpha: state.fillAlpha, lineWidth: 0, dash: [], cap: 0 };
    return stroke({ ...surface, state: { ...state, ...line } }, outline);
  }
  const area = visiblePart(surface, bounds);
  if (!area) return;
  const paint = plainPaint(surface, "fill");
  if (!paint) {
    const window = { "clip-path": clipPath(surface, outline, evenOdd) };
    return paintThrough(surface, { paint: state.fill, alpha: state.fillAlpha, area }, window);
  }
  // A thinner rectangle could fall between pixels, and vanish without smoothing.
  const box = isBox(outline) && Math.min(bounds.width, bounds.height) > pt;
  const crisp = box && surface.abutting;
  const style = attributes({ ...paint, "fill-rule": evenOdd && "evenodd" }) + (crisp ? CRISP : "");
  addMark(surface, { markup: `<path d="${pathData(outline)}"/>`, style, bounds, cell: box && !crisp });
}

function stroke(surface: Surface, outline: Outline, filling: Attributes = { fill: "none" }): void {
  const { state } = surface;
  const { style, bounds, d } = stroked(surface, outline);
  const area = visiblePart(surface, bounds);
  if (!area) return;
  // A gradient would be bent by the pen's own space.
  const paint =
    style.transform && typeof state.stroke !== "string" ? undefined : plainPaint(surface, "stroke");
  if (!paint) {
    const mask = maskOf(surface, area, element("path", { ...style, fill: "none", stroke: "#fff", d }));
    return paintThrough(surface, { paint: state.stroke, alpha: state.strokeAlpha, area }, { mask });
  }
  addMark(surface, {
    markup: `<path d="${d}"/>`,
    style: attributes({ ...filling, ...paint, ...style }),
    bounds,
  });
}

export interface Painting {
  fill?: boolean;
  stroke?: boolean;
  evenOdd?: boolean;
}

/** `outline` is on the surface. */
export function paintOutline(surface: Surface, outline: Outline, how: Painting): void {
  const { state } = surface;
  const evenOdd = how.evenOdd ?? false;
  if (outline.length === 0) return;
  const colors = typeof state.fill === "string" && typeof state.stroke === "string";
  if (how.fill && how.stroke && colors && !strays(surface, outline))
    return stroke(surface, outline, { ...plainPaint(surface, "fill"), "fill-rule": evenOdd && "evenodd" });
  if (how.fill) fill(surface, outline, evenOdd);
  if (how.stroke) stroke(surface, outline);
}
