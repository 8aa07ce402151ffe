/** CMYK as Poppler shows it. pdf.js's own fit is visibly off, even for xcolor's cyan and for black. */
import type { Core } from "./core.js";

/** The colour of each overprint of full inks; the bits of the index are C, M, Y and K. */
const OVERPRINTS = [
  0xffffff, 0x231f20, 0xfff200, 0x1c1a00, 0xec008c, 0x240000, 0xed1c24, 0x220000, 0x00adef, 0x000f24,
  0x00a650, 0x001300, 0x2e3192, 0x000002, 0x363639, 0x000000,
];

/** Mixes the overprints by the share of the paper that each covers. */
function mix(inks: number[], rgb: Uint8ClampedArray, at: number): void {
  let [red, green, blue] = [0, 0, 0];
  for (let index = 0; index < 16; index++) {
    let share = 1;
    for (let ink = 0; ink < 4; ink++) share *= index & (8 >> ink) ? inks[ink]! : 1 - inks[ink]!;
    const color = OVERPRINTS[index]!;
    red += share * (color >> 16);
    green += share * ((color >> 8) & 255);
    blue += share * (color & 255);
  }
  rgb[at] = red;
  rgb[at + 1] = green;
  rgb[at + 2] = blue;
}

type Samples = ArrayLike<number>;

function inksAt(samples: Samples, from: number, full: number): number[] {
  return [0, 1, 2, 3].map((ink) => Math.min(1, Math.max(0, samples[from + ink]! / full)));
}

export function convertCmyk({ DeviceCmykCS: { prototype } }: Core): void {
  prototype.getRgbItem = (samples: Samples, from: number, rgb: Uint8ClampedArray, to: number) =>
    mix(inksAt(samples, from, 1), rgb, to);
  prototype.getRgbBuffer = (
    ...args: [Samples, number, number, Uint8ClampedArray, number, number, number]
  ) => {
    const [samples, from, count, rgb, to, bits, alpha] = args;
    for (let i = 0; i < count; i++)
      mix(inksAt(samples, from + 4 * i, 2 ** bits - 1), rgb, to + i * (3 + alpha));
  };
}
