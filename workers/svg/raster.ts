/**
 * Pixels of an SVG. resvg outlines it and sharp's librsvg paints it: resvg's own painter aborts the
 * process on a clipped or translucent group far off the canvas, and cuts off nested ones.
 */
import sharp from "sharp";
import type { Color, Svg } from "../../model/drawing.js";
import type { Box, Matrix } from "../../model/geometry.js";
import { compose, grow, translation } from "../../model/geometry.js";
import type { WorkerSettings } from "../../model/settings.js";
import { outline } from "./draw/outline.js";
import { tileMarkup } from "./draw/tile.js";
import { invalidSvg } from "./faults.js";
import { inkedTree } from "./inline.js";
import type { Element } from "./tree/dom.js";
import { elementsOf } from "./tree/dom.js";

/** librsvg paints nothing wider or higher than 32,767 pixels. */
const TILE_SIDE = 16_000;
/** How far a blur or a shadow is taken to reach, in pt, and the most pixels that this may add. */
const FILTER_REACH = 24;
const MAX_MARGIN = 400;

/** One item is drawn several times over when its ink is looked for, or when it marks many points. */
const outlines = new WeakMap<Svg, { ink: Color; tree: Promise<Element> }>();

function tilesOf(width: number, height: number): Box[] {
  const tiles: Box[] = [];
  for (let y = 0; y < height; y += TILE_SIDE)
    for (let x = 0; x < width; x += TILE_SIDE)
      tiles.push({ x, y, width: Math.min(TILE_SIDE, width - x), height: Math.min(TILE_SIDE, height - y) });
  return tiles;
}

/** RGBA, not premultiplied, on a transparent background. `matrix` maps the item's pt to pixels. */
export async function rasteriseSvg(
  item: Svg,
  { ink, matrix, width, height }: { ink: Color; matrix: Matrix; width: number; height: number },
  settings: WorkerSettings,
): Promise<Uint8Array> {
  if (outlines.get(item)?.ink !== ink)
    outlines.set(item, { ink, tree: outline(inkedTree(item, ink), settings) });
  const outlined = await outlines.get(item)!.tree;
  // A filter sees only what is on the canvas, so the canvas is widened for shadows cast from outside.
  const filtered = elementsOf(outlined).some(({ name }) => name === "filter");
  const zoom = Math.max(Math.hypot(matrix[0], matrix[1]), Math.hypot(matrix[2], matrix[3]));
  const margin = filtered ? Math.min(MAX_MARGIN, Math.ceil(FILTER_REACH * zoom)) : 0;
  const paint = (tile: Box): Promise<Buffer> => {
    const canvas = grow(tile, margin);
    const markup = tileMarkup(outlined, compose(translation(-canvas.x, -canvas.y), matrix), canvas);
    return sharp(Buffer.from(markup), { unlimited: true, limitInputPixels: false })
      .extract({ left: margin, top: margin, width: tile.width, height: tile.height })
      .ensureAlpha()
      .raw()
      .toBuffer()
      .catch((error: Error) => {
        if (!error.message.includes("rendering failed")) throw error;
        throw invalidSvg(
          "The SVG cannot be painted at this size.",
          "A pattern's tile may be too large: shrink it, lower the density, or ask for SVG or PDF.",
        );
      });
  };
  const tiles = tilesOf(width, height);
  if (tiles.length === 1) return paint(tiles[0]!);

  const pixels = new Uint8Array(4 * width * height);
  for (const tile of tiles) {
    const painted = await paint(tile);
    const stride = 4 * tile.width;
    for (let row = 0; row < tile.height; row++)
      pixels.set(painted.subarray(row * stride, (row + 1) * stride), 4 * ((tile.y + row) * width + tile.x));
  }
  return pixels;
}
