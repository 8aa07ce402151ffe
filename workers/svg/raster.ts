/**
 * Pixels of an SVG. resvg outlines it and sharp's librsvg paints it: resvg's own painter aborts the
 * process on a clipped or translucent group far off the canvas, and cuts off nested ones.
 */
import sharp from "sharp";
import type { Color, Svg } from "../../model/drawing.js";
import type { Box, Matrix } from "../../model/geometry.js";
import { compose, translation } from "../../model/geometry.js";
import type { WorkerSettings } from "../../model/settings.js";
import { inkedTree } from "./inline.js";
import { outline } from "./outline.js";
import { tileMarkup } from "./tile.js";

/** librsvg paints nothing wider or higher than 32,767 pixels. */
const TILE_SIDE = 16_000;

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
  const outlined = await outline(inkedTree(item, ink), settings);
  const paint = (tile: Box): Promise<Buffer> => {
    const markup = tileMarkup(outlined, compose(translation(-tile.x, -tile.y), matrix), tile);
    return sharp(Buffer.from(markup), { unlimited: true, limitInputPixels: false })
      .ensureAlpha()
      .raw()
      .toBuffer();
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
