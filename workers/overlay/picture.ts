/** Paints items in order to look at them: for the ink that labels avoid, and the shapes that halos go round. */
import type { Item } from "../../model/drawing.js";
import { BLACK } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import type { WorkerSettings } from "../../model/settings.js";
import { Painter } from "../export/raster/painter.js";

export interface Picture {
  /** Red, green, blue and alpha, row by row from the top. */
  pixels: Uint8Array;
  width: number;
  height: number;
}

/** Whole pixels span the area exactly, so there are a few more than `density` to a pt. */
export async function pictureOf(
  items: Item[],
  { area, density }: { area: Box; density: number },
  settings: WorkerSettings,
): Promise<Picture> {
  const [width, height] = [Math.ceil(area.width * density), Math.ceil(area.height * density)];
  const [across, down] = [width / area.width, height / area.height];
  const painter = new Painter({ width, height }, settings);
  await painter.items(items, { matrix: [across, 0, 0, down, -area.x * across, -area.y * down], ink: BLACK });
  return { pixels: painter.pixels(), width, height };
}
