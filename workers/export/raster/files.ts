import type { Canvas } from "@napi-rs/canvas";
import { createCanvas, ImageData } from "@napi-rs/canvas";
import type { Color, Pdf, Svg } from "../../../model/drawing.js";
import { BLACK } from "../../../model/drawing.js";
import type { Box, Matrix } from "../../../model/geometry.js";
import { boxFromEdges, compose, scaling, translation } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import type { Viewport } from "../../ink/search.js";
import { renderPdf } from "../../pdf/render.js";

/**
 * PDFium moves glyphs and rules to whole pixels. Where a page is small enough for that to show, and
 * for it to be cheap, it is drawn this many times finer and averaged.
 */
const OVERSAMPLING = 4;
const OVERSAMPLED_PIXELS = 60_000;

/** The whole pixels that a box touches. */
export function pixelBox({ x, y, width, height }: Box): Box {
  const slack = 1e-3;
  return boxFromEdges(
    Math.floor(x + slack),
    Math.floor(y + slack),
    Math.ceil(x + width - slack),
    Math.ceil(y + height - slack),
  );
}

/** Averages each square of `by` pixels, weighting colours by their alpha. */
function shrink(pixels: Uint8Array, { width, height }: Box, by: number): Uint8Array {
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

/** Draws the PDF pages and SVG files of one picture, each as a layer of pixels. */
export class FileLayers {
  private readonly prepared = new Map<Pdf, Map<Color, Pdf>>();

  constructor(private readonly settings: WorkerSettings) {}

  /** The layer that covers `area` of the canvas. `ink` is opaque. */
  async draw(
    item: Pdf | Svg,
    { matrix, area, ink }: { matrix: Matrix; area: Box; ink: Color },
  ): Promise<Canvas> {
    const { width, height } = area;
    const viewport = { matrix: compose(translation(-area.x, -area.y), matrix), width, height };
    const pixels =
      item.kind === "pdf"
        ? await this.pdf(await this.prepare(item, ink), viewport, area)
        : await (await import("../../svg/raster.js")).rasteriseSvg(item, { ink, ...viewport }, this.settings);
    const layer = createCanvas(width, height);
    const clamped = new Uint8ClampedArray(pixels.buffer, pixels.byteOffset, pixels.length);
    layer.getContext("2d").putImageData(new ImageData(clamped, width, height), 0, 0);
    return layer;
  }

  private async pdf(item: Pdf, viewport: Viewport, area: Box): Promise<Uint8Array> {
    const { matrix, width, height } = viewport;
    if (width * height > OVERSAMPLED_PIXELS) return renderPdf(item, viewport);
    const by = OVERSAMPLING;
    return shrink(
      await renderPdf(item, { matrix: compose(scaling(by), matrix), width: width * by, height: height * by }),
      area,
      by,
    );
  }

  /** The item with its ink, and in the form that PDFium draws rightly. */
  private async prepare(item: Pdf, ink: Color): Promise<Pdf> {
    const inks = this.prepared.get(item) ?? new Map<Color, Pdf>();
    let made = inks.get(ink);
    if (made) return made;
    made = { ...item };
    // The library that rewrites PDFs is loaded only for those that need it.
    if (ink !== BLACK) made.data = await (await import("../../pdf/recolor.js")).recoloredData(made, ink);
    if (Buffer.from(item.data.buffer, item.data.byteOffset, item.data.length).includes("/PatternType")) {
      made.data = await (await import("../../pdf/pattern-strokes.js")).withStrokesOnTop(made);
    }
    this.prepared.set(item, inks.set(ink, made));
    return made;
  }
}
