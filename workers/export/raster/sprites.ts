/**
 * Paints many copies of a small symbol by blending pixels, which is far quicker than filling each.
 * The symbol is painted finely once for each size and angle, and averaged down for each sub-pixel place.
 */
import { packColor } from "../../../model/color.js";
import type { Color, Item, Stamps } from "../../../model/drawing.js";
import type { Box, Matrix } from "../../../model/geometry.js";
import { compose, rotation, scaling, translation } from "../../../model/geometry.js";

/** Places per pixel each way. A copy, and its rim, are within half of one of where they belong. */
const FINE = 4;

/** Sprites pay where each serves this many copies. */
const COPIES_PER_SPRITE = 100;
const MOST = { sprites: 500, radius: 48, pixels: 25_000_000 };

/** A pixel that lets less than this through hides all that is under it. */
const HIDDEN = 1 / 1024;

/** Premultiplied RGBA with clear ink; what opaque black ink adds to that; the RGB that white adds to black. */
const CHANNELS = 11;

/** The covered pixels of a copy at one sub-pixel place. */
interface Sprite {
  /** From the pixel of the copy's origin, in the layer. */
  offsets: Int32Array;
  values: Float32Array;
}

/** Gives RGBA, not premultiplied, of items on a square canvas. */
export type Rasterise = (
  items: Item[],
  pen: { matrix: Matrix; ink: Color },
  side: number,
) => Promise<Uint8Array>;

/** `fine` has the symbol with clear, black and white ink, centred and FINE times as large. */
function spritesOf(fine: Uint8Array[], reach: number, stride: number): Sprite[] {
  const side = 2 * reach * FINE;
  return Array.from({ length: FINE * FINE }, (_, place) => {
    const [offsets, values]: [number[], number[]] = [[], []];
    const [left, top] = [place % FINE, Math.floor(place / FINE)];
    const sums = new Float64Array((2 * reach + 1) ** 2 * 12);
    for (let at = 0; at < side * side; at++) {
      if (fine[1]![4 * at + 3] === 0) continue;
      const pixel =
        Math.floor((Math.floor(at / side) + top) / FINE) * (2 * reach + 1) +
        Math.floor(((at % side) + left) / FINE);
      for (let ink = 0; ink < 3; ink++) {
        const alpha = fine[ink]![4 * at + 3]! / 255 / FINE ** 2;
        for (let channel = 0; channel < 4; channel++)
          sums[12 * pixel + 4 * ink + channel]! +=
            channel === 3 ? alpha : (alpha * fine[ink]![4 * at + channel]!) / 255;
      }
    }
    for (let pixel = 0; 12 * pixel < sums.length; pixel++) {
      if (sums[12 * pixel + 7] === 0) continue;
      offsets.push(
        (Math.floor(pixel / (2 * reach + 1)) - reach) * stride + (pixel % (2 * reach + 1)) - reach,
      );
      for (let at = 12 * pixel; at < 12 * pixel + CHANNELS; at++)
        values.push(sums[at]! - (at < 12 * pixel + 4 ? 0 : sums[at - 4]!));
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

/** The stamps as the pixels of `area`; undefined where they are too few, too large or too varied to gain. */
export async function paintSprites(
  stamps: Stamps,
  { matrix, ink, area }: { matrix: Matrix; ink: Color; area: Box },
  rasterise: Rasterise,
): Promise<Uint8ClampedArray | undefined> {
  const { x, y, bounds, scale, rotation: angles } = stamps;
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
  const turns = Math.ceil(2 * Math.PI * radius * FINE);
  const kinds = new Map<number, { size: number; angle: number; order: number }>();
  const kindOf = new Uint16Array(x.length);
  for (let index = 0; index < (scale || angles ? x.length : 1); index++) {
    const size = scale?.[index] ?? 1;
    const steps = Math.round(size * radius * FINE);
    const around = Math.ceil(turns * Math.max(1, steps / radius / FINE));
    const turn =
      ((Math.round((((angles?.[index] ?? 0) / (2 * Math.PI)) % 1) * around) % around) + around) % around;
    const key = steps * 1e6 + turn;
    if (!kinds.has(key)) {
      if (kinds.size >= affordable || size * radius > MOST.radius) return undefined;
      kinds.set(key, {
        size: scale ? steps / radius / FINE : 1,
        angle: (2 * Math.PI * turn) / around,
        order: kinds.size,
      });
    }
    kindOf[index] = kinds.get(key)!.order;
  }

  const reachOf = (size: number): number => Math.ceil(size * radius) + 1;
  const layer = new Layer(area, 2 * Math.max(...[...kinds.values()].map(({ size }) => reachOf(size) + 1)));
  const sprites: Sprite[][] = [];
  for (const { size, angle } of kinds.values()) {
    const centre = reachOf(size) * FINE;
    const enlarged = compose(
      translation(centre, centre),
      scaling(FINE * size),
      [a, b, c, d, 0, 0],
      rotation(angle),
    );
    const fine: Uint8Array[] = [];
    for (const sample of ["#00000000", "#000000", "#ffffff"])
      fine.push(await rasterise(stamps.symbol, { matrix: enlarged, ink: sample }, 2 * centre));
    sprites.push(spritesOf(fine, reachOf(size), layer.stride));
  }
  const usual = packColor(ink);
  for (let index = x.length - 1; index >= 0; index--) {
    const across = a * x[index]! + c * y[index]! + e;
    layer.putBehind(
      sprites[kindOf[index]!]!,
      across,
      b * x[index]! + d * y[index]! + f,
      stamps.ink?.[index] ?? usual,
    );
  }
  return layer.pixels();
}
