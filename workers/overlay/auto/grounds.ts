/** Finds the colours that a picture's marks lie on: its paper, and the panels of its plots. */
import type { Picture } from "../picture.js";

export type Rgb = [red: number, green: number, blue: number];

/** The pixels of nearly one colour, and the rectangle that they span. */
interface Shade {
  color: Rgb;
  count: number;
  onEdge: number;
  left: number;
  top: number;
  right: number;
  bottom: number;
}

const SAMPLES = 40_000;

/** The most by which a channel of a tint differs from the paper's. */
const TINT = 64;

export function contrast(pixels: ArrayLike<number>, at: number, [red, green, blue]: Rgb): number {
  return Math.max(
    Math.abs(pixels[at]! - red),
    Math.abs(pixels[at + 1]! - green),
    Math.abs(pixels[at + 2]! - blue),
  );
}

/** Most common first. */
function shadesOf({ pixels, width, height }: Picture): Shade[] {
  const step = Math.max(1, Math.round(Math.sqrt((width * height) / SAMPLES)));
  const shades = new Map<number, Shade>();
  // The outermost pixels are passed over, since a picture often has a hairline frame.
  const inset = Math.min(3, (Math.min(width, height) - 1) >> 1);
  for (let y = inset; y < height - inset; y += step) {
    for (let x = inset; x < width - inset; x += step) {
      const at = 4 * (y * width + x);
      const key = ((pixels[at]! >> 4) << 8) | ((pixels[at + 1]! >> 4) << 4) | (pixels[at + 2]! >> 4);
      let shade = shades.get(key);
      if (!shade) {
        const color: Rgb = [pixels[at]!, pixels[at + 1]!, pixels[at + 2]!];
        shades.set(key, (shade = { color, count: 0, onEdge: 0, left: x, top: y, right: x, bottom: y }));
      }
      shade.count++;
      shade.left = Math.min(shade.left, x);
      shade.right = Math.max(shade.right, x + step);
      shade.bottom = y + step;
      if (x === inset || y === inset || x + step >= width - inset || y + step >= height - inset)
        shade.onEdge++;
    }
  }
  return [...shades.values()]
    .map((shade) => ({ ...shade, count: shade.count * step * step }))
    .sort((a, b) => b.count - a.count);
}

/** A rectangle of any colour that takes up much of the paper and has marks on it. A bare one is a mark. */
function isPanel({ count, onEdge, left, top, right, bottom }: Shade, area: number): boolean {
  const filled = count / ((right - left) * (bottom - top));
  return onEdge === 0 && count > 0.4 * area && filled > 0.8 && filled < 0.999;
}

/** The grounds of an opaque picture, the paper first. Empty for a photograph, which has no flat ground. */
export function groundsOf(picture: Picture): Rgb[] {
  const shades = shadesOf(picture);
  const area = shades.reduce((sum, { count }) => sum + count, 0);
  const edge = shades.reduce((sum, { onEdge }) => sum + onEdge, 0);
  const white = shades.find(({ color, onEdge }) => Math.min(...color) >= 240 && onEdge > edge / 5);
  const paper = white ?? shades.reduce((best, shade) => (shade.onEdge > best.onEdge ? shade : best));
  const flat = shades.slice(0, 3).reduce((sum, { count }) => sum + count, 0);
  if (paper.onEdge < 0.6 * edge && flat < 0.6 * area) return [];
  const panels = shades.filter(
    (shade) =>
      shade !== paper &&
      ((shade.count > 0.15 * area && contrast(shade.color, 0, paper.color) <= TINT) || isPanel(shade, area)),
  );
  return [paper, ...panels].map(({ color }) => color);
}
