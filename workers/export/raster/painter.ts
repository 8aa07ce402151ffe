/** Paints items with Skia. PDF pages and SVG files are drawn by their own renderers, then laid in. */
import type { Canvas, Image as SkiaImage, SKRSContext2D } from "@napi-rs/canvas";
import { createCanvas, ImageData, loadImage, Path2D } from "@napi-rs/canvas";
import { LRUCache } from "lru-cache";
import { splitAlpha, unpackColor } from "../../../model/color.js";
import type { Group, Image, Item, Path, Pdf, Stamps, Svg, Text } from "../../../model/drawing.js";
import { canvasOf, glyphMatrix, stampMatrix } from "../../../model/drawing.js";
import type { Box, Size } from "../../../model/geometry.js";
import { boxFromEdges, compose, intersection, transformBox, translation } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { looseBounds } from "../../ink/outlines.js";
import type { Pen } from "../pen.js";
import { penInside } from "../pen.js";
import { resolve } from "../sheet.js";
import { FileRasteriser } from "./files.js";
import { paintSprites } from "./sprites.js";

const outlines = new LRUCache<string, Path2D>({
  maxSize: 4_000_000,
  sizeCalculation: (_, d) => d.length + 200,
});

function outline(d: string): Path2D {
  const path = outlines.get(d) ?? new Path2D(d);
  outlines.set(d, path);
  return path;
}

/** The whole pixels that a box touches. */
function pixelBox({ x, y, width, height }: Box): Box {
  const slack = 1e-3;
  return boxFromEdges(
    Math.floor(x + slack),
    Math.floor(y + slack),
    Math.ceil(x + width - slack),
    Math.ceil(y + height - slack),
  );
}

/** `pixels` is RGBA, not premultiplied. */
function canvasWith(pixels: Uint8Array | Uint8ClampedArray, { width, height }: Size): Canvas {
  const canvas = createCanvas(width, height);
  const clamped = new Uint8ClampedArray(pixels.buffer, pixels.byteOffset, pixels.length);
  canvas.getContext("2d").putImageData(new ImageData(clamped, width, height), 0, 0);
  return canvas;
}

export class Painter {
  private readonly canvas: Canvas;
  private readonly context: SKRSContext2D;
  private readonly images = new Map<Uint8Array, SkiaImage>();
  private readonly files: FileRasteriser;

  constructor(
    size: Size,
    private readonly settings: WorkerSettings,
  ) {
    this.canvas = createCanvas(size.width, size.height);
    this.context = this.canvas.getContext("2d");
    this.files = new FileRasteriser(settings);
  }

  /** RGBA, not premultiplied. */
  pixels(): Uint8Array {
    const { data } = this.context.getImageData(0, 0, this.canvas.width, this.canvas.height);
    return new Uint8Array(data.buffer, data.byteOffset, data.length);
  }

  async items(items: Item[], pen: Pen): Promise<void> {
    for (const item of items) {
      if (item.kind === "path") this.path(item, pen);
      else if (item.kind === "text") this.text(item, pen);
      else if (item.kind === "group") await this.group(item, pen);
      else if (item.kind === "stamps") await this.stamps(item, pen);
      else if (item.kind === "image") await this.image(item, pen);
      else await this.file(item, pen);
    }
  }

  private path({ d, fill, evenOdd, stroke }: Path, { matrix, ink }: Pen): void {
    const { context } = this;
    const path = outline(d);
    context.setTransform(...matrix);
    if (fill) {
      context.fillStyle = resolve(fill, ink);
      context.fill(path, evenOdd ? "evenodd" : "nonzero");
    }
    if (!stroke || stroke.width <= 0) return;
    context.strokeStyle = resolve(stroke.paint, ink);
    context.lineWidth = stroke.width;
    context.lineCap = stroke.cap ?? "butt";
    context.lineJoin = stroke.join ?? "miter";
    context.miterLimit = stroke.miterLimit ?? 4;
    context.setLineDash(stroke.dash ?? []);
    context.stroke(path);
  }

  private text(text: Text, { matrix, ink }: Pen): void {
    this.context.fillStyle = resolve(text.fill, ink);
    text.glyphs.forEach(({ d }, index) => {
      if (d === "") return;
      this.context.setTransform(...compose(matrix, glyphMatrix(text, index)));
      this.context.fill(outline(d), "nonzero");
    });
  }

  private async group(group: Group, outer: Pen): Promise<void> {
    const { context } = this;
    const { items, clip, opacity = 1 } = group;
    const pen = penInside(group, outer);
    if (clip !== undefined) {
      context.save();
      context.setTransform(...pen.matrix);
      context.clip(outline(clip), "nonzero");
    }
    await (opacity < 1 ? this.translucent(items, pen, opacity) : this.items(items, pen));
    if (clip !== undefined) context.restore();
  }

  /** Items that overlap inside a translucent group must not show through each other. */
  private async translucent(items: Item[], pen: Pen, opacity: number): Promise<void> {
    const bounds = opacity > 0 ? looseBounds(items) : undefined;
    const area = bounds && this.visible(transformBox(pen.matrix, bounds));
    if (!area) return;
    const layer = new Painter(area, this.settings);
    await layer.items(items, { ...pen, matrix: compose(translation(-area.x, -area.y), pen.matrix) });
    this.lay(layer.canvas, area, opacity);
  }

  private async stamps(stamps: Stamps, { matrix, ink }: Pen): Promise<void> {
    const area = canvasOf(this.canvas);
    const pixels = await paintSprites(stamps, { matrix, ink, area }, async (items, pen, side) => {
      const sprite = new Painter({ width: side, height: side }, this.settings);
      await sprite.items(items, pen);
      return sprite.pixels();
    });
    if (pixels) return this.lay(canvasWith(pixels, area), area, 1);
    for (let index = 0; index < stamps.x.length; index++) {
      const own = stamps.ink ? unpackColor(stamps.ink[index]!) : ink;
      await this.items(stamps.symbol, { matrix: compose(matrix, stampMatrix(stamps, index)), ink: own });
    }
  }

  private async image({ data, width, height, pixelated }: Image, { matrix }: Pen): Promise<void> {
    const image =
      this.images.get(data) ?? (await loadImage(Buffer.from(data.buffer, data.byteOffset, data.length)));
    this.images.set(data, image);
    const enlargement = (Math.hypot(matrix[0], matrix[1]) * width) / image.width;
    this.context.setTransform(...matrix);
    this.context.imageSmoothingEnabled = !pixelated || enlargement < 1;
    // Bilinear sampling leaves pixels as they are at their own size; mipmaps keep thin lines when smaller.
    this.context.imageSmoothingQuality = enlargement < 0.99 ? "medium" : "low";
    this.context.drawImage(image, 0, 0, width, height);
  }

  private async file(item: Pdf | Svg, { matrix, ink }: Pen): Promise<void> {
    const { context } = this;
    const box = canvasOf(item.kind === "pdf" ? item.box : item);
    const area = this.visible(transformBox(matrix, box));
    if (!area) return;
    const [color, alpha] = splitAlpha(ink);
    const { x, y, width, height } = area;
    const viewport = { matrix: compose(translation(-x, -y), matrix), width, height };
    const layer = canvasWith(await this.files.pixels(item, viewport, color), area);
    // An upright file is cut at whole pixels by its layer; a turned one needs a clip.
    const upright = Math.abs(matrix[1] * matrix[0]) + Math.abs(matrix[2] * matrix[3]) < 1e-9;
    context.save();
    if (!upright) {
      context.setTransform(...matrix);
      context.beginPath();
      context.rect(0, 0, box.width, box.height);
      context.clip();
    }
    this.lay(layer, area, alpha);
    context.restore();
  }

  private visible(box: Box): Box | undefined {
    return intersection(pixelBox(box), canvasOf(this.canvas));
  }

  private lay(layer: Canvas, { x, y, width, height }: Box, opacity: number): void {
    const { context } = this;
    context.resetTransform();
    context.globalAlpha = opacity;
    context.imageSmoothingEnabled = false;
    context.drawImage(layer, x, y, width, height);
    context.globalAlpha = 1;
  }
}
