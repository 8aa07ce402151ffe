/** The last resort for a page that pdf.js cannot read in full: another renderer's pixels. */
import type { Pdf } from "../../../model/drawing.js";
import type { Matrix } from "../../../model/geometry.js";
import { invert, scaling } from "../../../model/geometry.js";
import { defineBitmap } from "./bitmaps.js";
import type { Defs } from "./defs.js";
import { transform, use } from "./markup.js";
import { RGBA } from "./read/jpeg.js";

/** Gives RGBA pixels, not premultiplied. The matrix leads from the item's pt to them. */
export type Renderer = (
  item: Pdf,
  viewport: { matrix: Matrix; width: number; height: number },
) => Promise<Uint8Array>;

/** Pixels a pt. */
const DENSITY = 5;
const MOST_PIXELS = 12e6;

export async function pageImage(item: Pdf, defs: Defs, render: Renderer): Promise<string> {
  const { box } = item;
  const density = Math.min(DENSITY, Math.sqrt(MOST_PIXELS / (box.width * box.height)));
  const [width, height] = [Math.ceil(box.width * density), Math.ceil(box.height * density)];
  const matrix = scaling(width / box.width, height / box.height);
  const data = await render(item, { matrix, width, height });
  const id = defineBitmap(defs, item, () => ({ kind: RGBA, width, height, data }));
  return (await defs.markup()) + use(id, { transform: transform(invert(matrix)) });
}
