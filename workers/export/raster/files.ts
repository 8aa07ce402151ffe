/** PDF pages and SVG files as pixels. */
import type { Color, Pdf, Svg } from "../../../model/drawing.js";
import { BLACK } from "../../../model/drawing.js";
import { compose, scaling } from "../../../model/geometry.js";
import type { Size } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import type { Viewport } from "../../ink/search.js";
import { mentions } from "../../pdf/mentions.js";
import { renderPdf } from "../../pdf/render.js";
import { PerInk } from "../per-ink.js";

/**
 * PDFium moves glyphs and rules to whole pixels. Where a page is small enough for that to show, and
 * for it to be cheap, it is drawn this many times finer and averaged.
 */
const OVERSAMPLING = 4;
const OVERSAMPLED_PIXELS = 60_000;

/** Averages each square of `by` pixels, weighting colours by their alpha. The size is the result's. */
function shrink(pixels: Uint8Array, { width, height }: Size, by: number): Uint8Array {
  const result = new Uint8Array(width * height * 4);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++, to += 4) {
      let [red, green, blue, alpha] = [0, 0, 0, 0];
      for (let row = 0; row < by; row++) {
        for (let column = 0, at = ((y * by + row) * width + x) * by * 4; column < by; column++, at += 4) {
          const weight = pixels[at + 3]!;
          red += pixels[at]! * weight;
          green += pixels[at + 1]! * weight;
          blue += pixels[at + 2]! * weight;
          alpha += weight;
        }
      }
      if (alpha > 0)
        result.set([red / alpha + 0.5, green / alpha + 0.5, blue / alpha + 0.5, alpha / (by * by) + 0.5], to);
    }
  }
  return result;
}

async function pdfPixels(item: Pdf, viewport: Viewport): Promise<Uint8Array> {
  const { matrix, width, height } = viewport;
  if (width * height > OVERSAMPLED_PIXELS) return renderPdf(item, viewport);
  const by = OVERSAMPLING;
  const fine = { matrix: compose(scaling(by), matrix), width: width * by, height: height * by };
  return shrink(await renderPdf(item, fine), viewport, by);
}

/** The item with its ink, and in the form that PDFium draws rightly. */
async function prepare(item: Pdf, ink: Color): Promise<Pdf> {
  const prepared = { ...item };
  // The library that rewrites PDFs is loaded only for those that need it.
  if (ink !== BLACK) prepared.data = await (await import("../../pdf/recolor.js")).recoloredData(item, ink);
  if (mentions(item.data, "/PatternType"))
    prepared.data = await (await import("../../pdf/pattern-strokes.js")).withStrokesOnTop(prepared);
  return prepared;
}

/** Serves one picture, in which a page may be drawn many times. */
export class FileRasteriser {
  private readonly prepared = new PerInk<Pdf>();

  constructor(private readonly settings: WorkerSettings) {}

  /** RGBA, not premultiplied. `ink` is opaque. */
  async pixels(item: Pdf | Svg, viewport: Viewport, ink: Color): Promise<Uint8Array> {
    if (item.kind === "svg")
      return (await import("../../svg/raster.js")).rasteriseSvg(item, { ink, ...viewport }, this.settings);
    return pdfPixels(await this.prepared.once(item, ink, () => prepare(item, ink)), viewport);
  }
}
