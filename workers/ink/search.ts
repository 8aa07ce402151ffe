/**
 * Finds the ink of anything that can be rasterised, with its strokes, clips and masks: once coarsely,
 * then along each edge in a strip that is fine across that edge alone.
 */
import type { Box, Matrix } from "../../model/geometry.js";
import { boxFromEdges, intersection } from "../../model/geometry.js";

/** Pixels to fill, and the map from pt to them. */
export interface Viewport {
  matrix: Matrix;
  width: number;
  height: number;
}

/** Gives RGBA pixels that are not premultiplied. */
export type Rasteriser = (viewport: Viewport) => Uint8Array | Promise<Uint8Array>;

/** `paint` is all that is not transparent. `marks` leaves out white, which shows on no paper. */
export type InkKind = "paint" | "marks";

const COARSE_PIXELS = 640;
const MOST_COARSE_DENSITY = 3;
/** Pixels per pt across an edge. */
const FINE_DENSITY = 40;
const MOST_FINE_PIXELS = 400;

/** How far a strip reaches from the coarse edge, in coarse pixels. Rasterisers move and widen thin things. */
const OUTWARD = 1.5;
const INWARD = 3;

const PAINTED_ALPHA = 2;
const MARKED = 3 * 255;

async function inkIn(
  rasterise: Rasteriser,
  area: Box,
  density: [number, number],
  kind: InkKind,
): Promise<Box | undefined> {
  const width = Math.max(1, Math.ceil(area.width * density[0]));
  const height = Math.max(1, Math.ceil(area.height * density[1]));
  const [sx, sy] = [width / area.width, height / area.height];
  const pixels = await rasterise({ matrix: [sx, 0, 0, sy, -area.x * sx, -area.y * sy], width, height });
  let [left, top, right, bottom] = [width, height, -1, -1];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const alpha = pixels[at + 3]!;
      if (alpha < PAINTED_ALPHA) continue;
      if (
        kind === "marks" &&
        alpha * (255 - Math.min(pixels[at]!, pixels[at + 1]!, pixels[at + 2]!)) < MARKED
      )
        continue;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < top) top = y;
      bottom = y;
    }
  }
  if (right < 0) return undefined;
  return boxFromEdges(
    area.x + left / sx,
    area.y + top / sy,
    area.x + (right + 1) / sx,
    area.y + (bottom + 1) / sy,
  );
}

/** The box round the ink within `area`; undefined if there is none. */
export async function findInk(rasterise: Rasteriser, area: Box, kind: InkKind): Promise<Box | undefined> {
  const density = Math.min(
    MOST_COARSE_DENSITY,
    COARSE_PIXELS / Math.sqrt(area.width * area.height),
    8000 / Math.max(area.width, area.height),
  );
  const coarse = await inkIn(rasterise, area, [density, density], kind);
  if (!coarse) return undefined;
  const [out, into] = [OUTWARD / density, INWARD / density];
  const fine = Math.min(FINE_DENSITY, MOST_FINE_PIXELS / (out + into));
  const [left, top, right, bottom] = [coarse.x, coarse.y, coarse.x + coarse.width, coarse.y + coarse.height];
  const across = (from: number, to: number): Promise<Box | undefined> =>
    inkIn(
      rasterise,
      intersection(area, boxFromEdges(from, top - out, to, bottom + out))!,
      [fine, density],
      kind,
    );
  const down = (from: number, to: number): Promise<Box | undefined> =>
    inkIn(
      rasterise,
      intersection(area, boxFromEdges(left - out, from, right + out, to))!,
      [density, fine],
      kind,
    );
  const strips = {
    left: (await across(left - out, left + into)) ?? coarse,
    right: (await across(right - into, right + out)) ?? coarse,
    top: (await down(top - out, top + into)) ?? coarse,
    bottom: (await down(bottom - into, bottom + out)) ?? coarse,
  };
  return boxFromEdges(
    strips.left.x,
    strips.top.y,
    strips.right.x + strips.right.width,
    strips.bottom.y + strips.bottom.height,
  );
}

/**
 * What `crop` keeps. White is margin, as for pdfcrop, unless the picture is all white or has white
 * text: then it was made for a dark page.
 */
export async function cropBox(
  rasterise: Rasteriser,
  area: Box,
  whiteText: Box | undefined,
): Promise<Box | undefined> {
  const marks = await findInk(rasterise, area, "marks");
  const inside = whiteText && marks && intersection(marks, whiteText);
  const sticksOut =
    whiteText && (!inside || inside.width < whiteText.width - 1 || inside.height < whiteText.height - 1);
  return marks && !sticksOut ? marks : findInk(rasterise, area, "paint");
}
