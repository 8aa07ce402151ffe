/** Pixels as pdf.js hands them over. */

const ONE_BIT = 1;
export const RGB = 2;
export const RGBA = 3;

export interface Bitmap {
  width: number;
  height: number;
  /** How `data` is laid out. A stencil has no kind, and one bit a pixel. */
  kind?: typeof ONE_BIT | typeof RGB | typeof RGBA | "jpeg";
  data: Uint8Array | Uint8ClampedArray;
  interpolate?: boolean;
  /** A JPEG's opacity, as a grey image. */
  opacity?: Bitmap;
}
