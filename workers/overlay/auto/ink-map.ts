/** Says how much of a box is inked, in constant time. */
import type { Box, Point } from "../../../model/geometry.js";

/** One byte for each pixel of an area: 1 for ink, else 0. */
export interface Mask {
  inked: Uint8Array;
  width: number;
  height: number;
}

export class InkMap {
  /** The inked pixels above and to the left of each pixel corner. */
  private readonly sums: Uint32Array;
  private readonly width: number;
  private readonly height: number;

  constructor(
    private readonly area: Box,
    { inked, width, height }: Mask,
  ) {
    [this.width, this.height] = [width, height];
    const sums = new Uint32Array((width + 1) * (height + 1));
    for (let y = 0; y < height; y++) {
      for (let x = 0, row = 0, at = (y + 1) * (width + 1) + 1; x < width; x++, at++) {
        row += inked[y * width + x]!;
        sums[at] = sums[at - width - 1]! + row;
      }
    }
    this.sums = sums;
  }

  /** From 0 to 1, of the pixels that the box touches. */
  share({ x, y, width, height }: Box): number {
    const { area, sums } = this;
    const scale: Point = [this.width / area.width, this.height / area.height];
    const left = Math.max(0, Math.floor((x - area.x) * scale[0]));
    const top = Math.max(0, Math.floor((y - area.y) * scale[1]));
    const right = Math.min(this.width, Math.ceil((x + width - area.x) * scale[0]));
    const bottom = Math.min(this.height, Math.ceil((y + height - area.y) * scale[1]));
    if (right <= left || bottom <= top) return 0;
    const [above, below] = [top * (this.width + 1), bottom * (this.width + 1)];
    const count = sums[below + right]! - sums[below + left]! - sums[above + right]! + sums[above + left]!;
    return count / ((right - left) * (bottom - top));
  }
}
