import { canvasOf } from "../../../model/drawing.js";
import { boxPath, IDENTITY, scaling } from "../../../model/geometry.js";
import type { Rendition } from "../../../model/rendition.js";
import { rasterSize } from "../../../model/rendition.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { sharp } from "../../sharp.js";
import type { Sheet } from "../sheet.js";
import { withJpegDensity, withPngDensity } from "./density.js";
import { Painter } from "./painter.js";

const WHITE = "#ffffff";

/** A sheet as PNG, WebP or JPEG. PNG and JPEG store the density, so that they reopen at their true size. */
export async function writeRaster(
  sheet: Sheet,
  rendition: Rendition,
  settings: WorkerSettings,
): Promise<Uint8Array> {
  const { width, height, density } = rasterSize(sheet, rendition, settings.limits.pixels);
  const painter = new Painter({ width, height }, settings);
  // The ground covers whole pixels, the part of the last ones beyond the sheet too.
  const d = boxPath(canvasOf({ width, height }));
  for (const fill of [rendition.format === "jpg" ? WHITE : undefined, sheet.background])
    if (fill) await painter.items([{ kind: "path", d, fill }], { matrix: IDENTITY, ink: fill });
  await painter.items(sheet.items, { matrix: scaling(density), ink: sheet.ink });
  const image = sharp(painter.pixels(), { raw: { width, height, channels: 4 }, limitInputPixels: false });
  if (rendition.format === "webp") return image.webp({ lossless: true, effort: 2 }).toBuffer();
  const dpi = density * 72;
  if (rendition.format === "png")
    return withPngDensity(await image.png({ compressionLevel: 6 }).toBuffer(), dpi);
  return withJpegDensity(
    await image.removeAlpha().jpeg({ quality: 92, chromaSubsampling: "4:4:4" }).toBuffer(),
    dpi,
  );
}
