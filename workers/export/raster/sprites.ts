/**
 * Paints many copies of a small symbol by blending pixels, which is far quicker than filling each.
 * The symbol is painted finely once for each size and angle, and averaged down for each sub-pixel place.
 */
import { packColor } from "../../../model/color.js";
import type { Item, Stamps } from "../../../model/drawing.js";
import type { Box } from "../../../model/geometry.js";
import { compose, rotation, scaling, translation } from "../../../model/geometry.js";
import type { Pen } from "../pen.js";

/** Places per pixel each way. A copy, and its rim, are within half of one of where they belong. */
const FINE = 4;

/** Sprites pay where each serves this many copies. */
const COPIES_PER_SPRITE = 100;
const MOST = { sprites: 500, radius: 48, pixels: 25_000_000 };

/** A pixel that lets less than this through hides all that is under it. */
const HIDDEN = 1 / 1024;

/** A pixel is linear in the ink, so these three give it for any other. */
const SAMPLE_INKS = ["#00000000", "#000000", "#ffffff"];

/** Premultiplied RGBA with clear ink; what opaque black ink adds to that; the RGB that white adds to black. */
const CHANNELS = 11;

/** The covered pixels of a copy at one sub-pixel place. */
interface Sprite {
  /** From the pixel of the copy's origin, in the layer. */
  offsets: Int32Array;
  values: Float32Array;
}

/** The copies that share one painting of the symbol. */
interface Variant {
  size: number;
  angle: number;
}

/** Gives RGBA, not premultiplied, of items on a square canvas. */
export type Rasterise = (items: Item[], pen: Pen, side: number) => Promise<Uint8Array>;

/**
 * Averages paintings of the symbol, one for each of `SAMPLE_INKS`, down to a sprite for each sub-pixel
 * place. They are centred, FINE times as large, and extend `reach` pixels each way.
 */
function spritesOf(paintings: Uint8Array[], reach: number, stride: number): Sprite[] {
  const fineSide = 2 * reach * FINE;
  // A copy that is off the grid touches one more pixel.
  const side = 2 * reach + 1;
  const perPixel = 4 * SAMPLE_INKS.length;
  const black = paintings[1]!;
  return Array.from({ length: FINE * FINE }, (_, place) => {
    const [left, top] = [place % FINE, Math.floor(place / FINE)];
    const sums = new Float64Array(side * side * perPixel);
    for (let at = 0; at < fineSide * fineSide; at++) {
      if (black[4 * at + 3] === 0) continue;
      const row = Math.floor((Math.floor(at / fineSide) + top) / FINE);
      const column = Math.floor(((at % fineSide) + left) / FINE);
      let to = perPixel * (row * side + column);
      for (const painting of paintings) {
        const alpha = painting[4 * at + 3]! / 255 / FINE ** 2;
        for (let channel = 0; channel < 3; channel++)
          sums[to++]! += (alpha * painting[4 * at + channel]!) / 255;
        sums[to++]! += alpha;
      }
    }
    const [offsets, values]: [number[], number[]] = [[], []];
    for (let pixel = 0; pixel < side * side; pixel++) {
      const from = perPixel * pixel;
      const alphaWithBlack = sums[from + 7];
      if (alphaWithBlack === 0) continue;
      offsets.push((Math.floor(pixel / side) - reach) * stride + (pixel % side) - reach);
      for (let channel = 0; channel < CHANNELS; channel++)
        values.push(sums[from + channel]! - (channel < 4 ? 0 : sums[from + channel - 4]!));
    }
    return { offsets: Int32Array.from(offsets), values: Float32Array.from(values) };
  });
}

/** Pixels that are blended from the front to the back, so that those which are covered cost little. */
class Layer {
  readonly stride: number;
  private readonly through: Float32Array;
  private readonly colors: Float32Array;

  /** Copies whose origin is up to `margin` / 2 outside the area fit without clipping. */
  constructor(
    private readonly area: Box,
    private readonly margin: number,
  ) {
    this.stride = area.width + 2 * margin;
    this.through = new Float32Array(this.stride * (area.height + 2 * margin)).fill(1);
    this.colors = new Float32Array(3 * this.through.length);
  }

  putBehind(sprites: Sprite[], x: number, y: number, ink: number): void {
    const { through, colors, area, margin } = this;
    const u = Math.round((x - area.x + margin) * FINE);
    const v = Math.round((y - area.y + margin) * FINE);
    const column = Math.floor(u / FINE);
    const row = Math.floor(v / FINE);
    const half = margin / 2;
    if (!(column >= half && row >= half && column < this.stride - half && row < area.height + 3 * half))
      return;
    const { offsets, values } = sprites[(v % FINE) * FINE + (u % FINE)]!;
    const origin = row * this.stride + column;
    const alpha = (ink & 0xff) / 255;
    const red = (ink >>> 24) / 255;
    const green = ((ink >>> 16) & 0xff) / 255;
    const blue = ((ink >>> 8) & 0xff) / 255;
    for (let index = 0; index < offsets.length; index++) {
      const pixel = origin + offsets[index]!;
      const left = through[pixel]!;
      if (left < HIDDEN) continue;
      const at = CHANNELS * index;
      colors[3 * pixel]! += left * (values[at]! + alpha * (values[at + 4]! + red * values[at + 8]!));
      colors[3 * pixel + 1]! +=
        left * (values[at + 1]! + alpha * (values[at + 5]! + green * values[at + 9]!));
      colors[3 * pixel + 2]! +=
        left * (values[at + 2]! + alpha * (values[at + 6]! + blue * values[at + 10]!));
      through[pixel] = left * (1 - values[at + 3]! - alpha * values[at + 7]!);
    }
  }

  /** RGBA, not premultiplied. */
  pixels(): Uint8ClampedArray {
    const { width, height } = this.area;
    const pixels = new Uint8ClampedArray(4 * width * height);
    for (let row = 0, at = 0; row < height; row++) {
      for (let column = 0; column < width; column++, at += 4) {
        const pixel = (row + this.margin) * this.stride + column + this.margin;
        const alpha = 1 - this.through[pixel]!;
        if (alpha <= 0) continue;
        for (let channel = 0; channel < 3; channel++)
          pixels[at + channel] = (255 * this.colors[3 * pixel + channel]!) / alpha;
        pixels[at + 3] = 255 * alpha;
      }
    }
    return pixels;
  }
}

/**
 * Sorts copies by size and angle, in steps that move the rim by one sub-pixel place. `radius` is the
 * symbol's, in pixels. Undefined where they are too large or too varied.
 */
function variantsOf(
  { x, scale, rotation: angles }: Stamps,
  radius: number,
  most: number,
): { variants: Variant[]; variantOf: Uint16Array } | undefined {
  const turns = Math.ceil(2 * Math.PI * radius * FINE);
  const variants: Variant[] = [];
  const places = new Map<number, number>();
  const variantOf = new Uint16Array(x.length);
  for (let index = 0; index < (scale || angles ? x.length : 1); index++) {
    const size = scale?.[index] ?? 1;
    const steps = Math.round(size * radius * FINE);
    const around = Math.ceil(turns * Math.max(1, steps / radius / FINE));
    const revolutions = ((angles?.[index] ?? 0) / (2 * Math.PI)) % 1;
    const turn = (Math.round(revolutions * around) + around) % around;
    const key = steps * 1e6 + turn;
    if (!places.has(key)) {
      if (variants.length >= most || size * radius > MOST.radius) return undefined;
      places.set(key, variants.length);
      variants.push({ size: scale ? steps / radius / FINE : 1, angle: (2 * Math.PI * turn) / around });
    }
    variantOf[index] = places.get(key)!;
  }
  return { variants, variantOf };
}

/** The stamps as the pixels of `area`; undefined where they are too few, too large or too varied to gain. */
export async function paintSprites(
  stamps: Stamps,
  { matrix, ink, area }: Pen & { area: Box },
  rasterise: Rasterise,
): Promise<Uint8ClampedArray | undefined> {
  const { x, y, bounds } = stamps;
  const [a, b, c, d, e, f] = matrix;
  const affordable = Math.min(MOST.sprites, x.length / COPIES_PER_SPRITE - 10);
  const density = Math.max(Math.hypot(a, b), Math.hypot(c, d));
  // Below one pixel per pt, a sub-pixel place would be too coarse in pt.
  if (affordable < 1 || density < 1 || area.width * area.height > MOST.pixels) return undefined;
  const corner = [
    Math.max(-bounds.x, bounds.x + bounds.width),
    Math.max(-bounds.y, bounds.y + bounds.height),
  ];
  const radius = density * Math.hypot(...corner);
  const sorted = variantsOf(stamps, radius, affordable);
  if (!sorted) return undefined;
  const { variants, variantOf } = sorted;

  const reachOf = (size: number): number => Math.ceil(size * radius) + 1;
  const layer = new Layer(area, 2 * Math.max(...variants.map(({ size }) => reachOf(size) + 1)));
  const sprites: Sprite[][] = [];
  for (const { size, angle } of variants) {
    const centre = reachOf(size) * FINE;
    const enlarged = compose(
      translation(centre, centre),
      scaling(FINE * size),
      [a, b, c, d, 0, 0],
      rotation(angle),
    );
    const paintings: Uint8Array[] = [];
    for (const sample of SAMPLE_INKS)
      paintings.push(await rasterise(stamps.symbol, { matrix: enlarged, ink: sample }, 2 * centre));
    sprites.push(spritesOf(paintings, reachOf(size), layer.stride));
  }
  const usual = packColor(ink);
  for (let index = x.length - 1; index >= 0; index--) {
    const across = a * x[index]! + c * y[index]! + e;
    const down = b * x[index]! + d * y[index]! + f;
    layer.putBehind(sprites[variantOf[index]!]!, across, down, stamps.ink?.[index] ?? usual);
  }
  return layer.pixels();
}
