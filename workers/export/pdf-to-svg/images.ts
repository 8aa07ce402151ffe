/** Images and stencils, which fill the unit square of user space. */
import type { Box, Matrix } from "../../../model/geometry.js";
import { compose, meanScale, transformBox } from "../../../model/geometry.js";
import { defineBitmap, expandBits, HARD_EDGES } from "./bitmaps.js";
import { maskOf, visiblePart } from "./clips.js";
import { addMark } from "./confine.js";
import { element, transform, use } from "./markup.js";
import type { Outline } from "./outline.js";
import { boxOutline, transformOutline } from "./outline.js";
import type { Bitmap } from "./read/bitmap.js";
import { paintOutline, paintThrough } from "./shapes.js";
import type { Surface } from "./state.js";
import { maxScale } from "./state.js";

export const UNIT_SQUARE: Box = { x: 0, y: 0, width: 1, height: 1 };

/** Poppler stops smoothing at four device pixels to a cell. In pt, at 200 dpi. */
const HARD_CELL = 1.44;
/** A stencil of more runs than this is smaller as an image than as a path. */
const MOST_RUNS = 1000;

function pixelSpace({ state }: Surface, { width, height }: Bitmap): Matrix {
  return compose(state.matrix, [1 / width, 0, 0, -1 / height, 0, 1]);
}

function placed(surface: Surface, bitmap: Bitmap, make: () => Bitmap = () => bitmap): string {
  const matrix = pixelSpace(surface, bitmap);
  const hard = !bitmap.interpolate && maxScale(matrix) >= HARD_CELL * surface.pt;
  const id = defineBitmap(surface.defs, bitmap, make);
  return use(id, { transform: transform(matrix), ...(hard && HARD_EDGES) });
}

export function paintImage(surface: Surface, bitmap: Bitmap | undefined): void {
  const { state } = surface;
  const bounds = transformBox(state.matrix, UNIT_SQUARE);
  const area = visiblePart(surface, bounds);
  if (!bitmap || !area || !meanScale(state.matrix)) return;
  const mask = bitmap.opacity && maskOf(surface, area, placed(surface, bitmap.opacity));
  const opacity = state.fillAlpha < 1 && state.fillAlpha;
  const image = placed(surface, bitmap);
  const markup = mask || opacity !== false ? element("g", { mask, opacity }, image) : image;
  addMark(surface, { markup, bounds });
}

/** The painted pixels as rectangles, unless there are too many. */
function trace(stencil: Bitmap): Outline | undefined {
  const { width, height } = stencil;
  const clear = expandBits(stencil);
  const runs: Box[] = [];
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const start = x;
      while (x < width && !clear[y * width + x]) x++;
      if (x > start && runs.push({ x: start, y, width: x - start, height: 1 }) > MOST_RUNS) return undefined;
    }
  return runs.flatMap(boxOutline);
}

export function paintStencil(surface: Surface, stencil: Bitmap | undefined): void {
  const { state } = surface;
  const area = visiblePart(surface, transformBox(state.matrix, UNIT_SQUARE));
  if (!stencil || !area || !meanScale(state.matrix)) return;
  const outline = trace(stencil);
  if (outline)
    return paintOutline(surface, transformOutline(pixelSpace(surface, stencil), outline), { fill: true });
  const image = placed(surface, stencil, () => ({
    ...stencil,
    data: stencil.data.map((bits) => ~bits & 255),
  }));
  paintThrough(
    surface,
    { paint: state.fill, alpha: state.fillAlpha, area },
    { mask: maskOf(surface, area, image) },
  );
}
