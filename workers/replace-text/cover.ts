import type { Box, Size } from "../../model/geometry.js";

const CELLS = 512;

/** Which parts of a canvas have been painted over, coarsely: it may say so of a clear part, never the reverse. */
export class Cover {
  private readonly cells = new Uint8Array(CELLS * CELLS);

  constructor(private readonly size: Size) {}

  add(box: Box): void {
    for (const row of this.rows(box)) row.fill(1);
  }

  touches(box: Box): boolean {
    for (const row of this.rows(box)) if (row.includes(1)) return true;
    return false;
  }

  private *rows({ x, y, width, height }: Box): Generator<Uint8Array> {
    const range = (from: number, length: number, side: number): [number, number] => [
      Math.max(0, Math.floor((from / side) * CELLS)),
      Math.min(CELLS, Math.ceil(((from + length) / side) * CELLS)),
    ];
    const [left, right] = range(x, width, this.size.width);
    const [top, bottom] = range(y, height, this.size.height);
    if (left >= right) return;
    for (let row = top; row < bottom; row++)
      yield this.cells.subarray(row * CELLS + left, row * CELLS + right);
  }
}
