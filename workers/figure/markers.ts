/** Markers as symbols, and the stamps that repeat them. */
import { range } from "d3-array";
import svgpath from "svgpath";
import type { Item, Stamps, Stroke } from "../../model/drawing.js";
import { BLACK, group, INK } from "../../model/drawing.js";
import { valueAt } from "../../model/figure/data.js";
import type { Marker, ShapeName } from "../../model/figure/markers.js";
import { isMeantAsShape, SHAPE_NAMES } from "../../model/figure/markers.js";
import { isLabel } from "../../model/figure/part.js";
import type { Box, Point } from "../../model/geometry.js";
import { compose, grow, scaling, translation } from "../../model/geometry.js";
import { excerpt, warning } from "../../model/problem.js";
import type { Nested } from "../../model/schema/fields.js";
import { didYouMean } from "../../model/schema/suggest.js";
import { pathBounds } from "../ink/outlines.js";
import type { Paints } from "./colors.js";
import { isClear, painted } from "./shapes.js";
import type { Stage } from "./stage.js";

const outline = (points: Point[]): string => `M${points.join("L")}z`;

/** Corners at equal angles from straight up, at each of the radii in turn. */
function star(corners: number, radii: number[], turn = 0): string {
  return outline(
    range(corners).map((index): Point => {
      const [angle, radius] = [turn + (2 * Math.PI * index) / corners, radii[index % radii.length]!];
      return [radius * Math.sin(angle), -radius * Math.cos(angle)];
    }),
  );
}

const turned = (d: string, degrees: number): string => svgpath(d).rotate(degrees).toString();

const TRIANGLE = "M0 -.485L.364 .2425L-.364 .2425z";
const SQUARE = "M-.316 -.316h.632v.632h-.632z";
const CROSS = "M-.124 -.375h.248v.251h.251v.248h-.251v.251h-.248v-.251h-.251v-.248h.251z";
const BAR = "M-.06 -.375h.12v.75h-.12z";

/** At a `markersize` of 1, and as in Makie of about equal area. */
const SHAPES: Record<ShapeName, string> = {
  circle: "M.3525 0A.3525 .3525 0 0 0 -.3525 0A.3525 .3525 0 0 0 .3525 0z",
  rect: SQUARE,
  diamond: turned(SQUARE, 45),
  utriangle: TRIANGLE,
  dtriangle: turned(TRIANGLE, 180),
  ltriangle: turned(TRIANGLE, -90),
  rtriangle: turned(TRIANGLE, 90),
  cross: CROSS,
  "+": CROSS,
  xcross: turned(CROSS, 45),
  x: turned(CROSS, 45),
  pentagon: star(5, [0.375]),
  hexagon: star(6, [0.375]),
  octagon: star(8, [0.375], Math.PI / 8),
  star4: star(8, [0.45, 0.21]),
  star5: star(10, [0.45, 0.21]),
  star6: star(12, [0.45, 0.21]),
  star8: star(16, [0.45, 0.21]),
  vline: BAR,
  hline: turned(BAR, 90),
};

/** The diameter of a circle whose `markersize` is 1. */
export const CIRCLE = 0.705;

export type MarkerSymbol = Pick<Stamps, "symbol" | "bounds">;

/** Makes a marker at a size, centred on the origin. Its fill is INK. */
export type SymbolMaker = (size: number) => MarkerSymbol;

function fitted(d: string): string {
  const { x, y, width, height } = pathBounds(d) ?? { x: 0, y: 0, width: 0, height: 0 };
  return svgpath(d)
    .translate(-x - width / 2, -y - height / 2)
    .scale(1 / (Math.max(width, height) || 1))
    .toString();
}

function warnIfMisspelt(marker: Nested, { figure: { language }, pointer, warnings }: Stage): void {
  const text = isLabel(marker, language) && "contents" in marker ? String(marker.contents) : "";
  if (!isMeantAsShape(text)) return;
  const message = `"${excerpt(text)}" names no marker, so it is typeset.${didYouMean(text, SHAPE_NAMES)}`;
  const word = language === "typst" ? "#[word]" : "{word}";
  const hint = `The shapes are ${SHAPE_NAMES.join(", ")}. For a word as the marker, write ${word}.`;
  warnings.push(warning(message, { pointer, hint }));
}

function makerOf(marker: Marker, stroke: Stroke, stage: Stage): SymbolMaker {
  if (typeof marker === "string") {
    const unit = Object.hasOwn(SHAPES, marker) ? SHAPES[marker as ShapeName] : fitted(marker);
    return (size) => {
      const d = svgpath(unit).abs().unarc().scale(size).round(4).toString();
      const bounds = pathBounds(d) ?? { x: 0, y: 0, width: 0, height: 0 };
      return {
        symbol: painted(d, INK, { ...stroke, join: "round" }),
        bounds: grow(bounds, stroke.width / 2),
      };
    };
  }
  warnIfMisspelt(marker, stage);
  const drawing = stage.labels.want(marker, stage.pointer);
  return (size) => {
    const { items, width, height } = drawing();
    const by = size / Math.max(width, height);
    const transform = compose(scaling(by), translation(-width / 2, -height / 2));
    const bounds = { x: (-by * width) / 2, y: (-by * height) / 2, width: by * width, height: by * height };
    return { symbol: [group(items, { transform })], bounds };
  };
}

/** The maker for each point. Equal markers share one, which remembers its symbols. `stage.pointer` is the field's. */
export function symbolMakers(
  markers: Marker | Marker[],
  stroke: Stroke,
  stage: Stage,
): (index: number) => SymbolMaker {
  const known = new Map<string, SymbolMaker>();
  const makers = [markers].flat().map((marker, index) => {
    const key = JSON.stringify(marker);
    if (known.has(key)) return known.get(key)!;
    const make = makerOf(
      marker,
      stroke,
      Array.isArray(markers) ? { ...stage, pointer: `${stage.pointer}/${index}` } : stage,
    );
    const sizes = new Map<number, MarkerSymbol>();
    const maker: SymbolMaker = (size) => sizes.get(size) ?? sizes.set(size, make(size)).get(size)!;
    return known.set(key, maker).get(key)!;
  });
  return (index) => makers[Array.isArray(markers) ? index : 0] ?? makerOf("circle", stroke, stage);
}

export interface Marks {
  /** In pt; NaN for a gap. */
  x: Float64Array;
  y: Float64Array;
  makerAt(index: number): SymbolMaker;
  size: number | number[];
  rotation?: number | number[];
  paints: Paints;
  stroke: Stroke;
}

/** The size at which a symbol is made when its copies are scaled. */
const USUAL_SIZE = 10;

/** The marks that can be seen in a box, in order. */
export function stampsOf(marks: Marks, box: Box): Item[] {
  const { x, y, size, rotation = 0, paints, stroke } = marks;
  // An outline would be scaled with its copy, so an outlined marker is a symbol for each size.
  const scaled = Array.isArray(size) && (stroke.width === 0 || isClear(stroke.paint));
  const shown = new Uint32Array(x.length);
  const runs: { symbol: MarkerSymbol; from: number }[] = [];
  let count = 0;
  for (let index = 0; index < x.length; index++) {
    const own = valueAt(size, index);
    const reach = own + stroke.width;
    const inside =
      Math.abs(x[index]! - box.x - box.width / 2) < box.width / 2 + reach &&
      Math.abs(y[index]! - box.y - box.height / 2) < box.height / 2 + reach;
    if (!inside || own === 0) continue;
    const symbol = marks.makerAt(index)(
      scaled ? USUAL_SIZE : Array.isArray(size) ? Math.round(own * 20) / 20 : own,
    );
    if (runs.at(-1)?.symbol !== symbol) runs.push({ symbol, from: count });
    shown[count++] = index;
  }
  const items = runs.map(({ symbol, from }, order): Stamps => {
    const indices = shown.subarray(from, runs[order + 1]?.from ?? count);
    const pick = (valueOf: (index: number) => number): Float64Array => {
      const values = new Float64Array(indices.length);
      for (let at = 0; at < values.length; at++) values[at] = valueOf(indices[at]!);
      return values;
    };
    return {
      kind: "stamps",
      ...symbol,
      x: pick((index) => x[index]!),
      y: pick((index) => y[index]!),
      ...(scaled && { scale: pick((index) => valueAt(size, index) / USUAL_SIZE) }),
      ...(rotation !== 0 && { rotation: pick((index) => valueAt(rotation, index)) }),
      ...(paints.each && { ink: indices.map((index) => paints.each![index]!) }),
    };
  });
  return paints.each || paints.one === BLACK ? items : [group(items, { ink: paints.one })];
}
