/** A uniform grid that finds the things near a box, in a time that does not grow with their number. */
import type { Box } from "../../../model/geometry.js";

const MOST_CELLS_A_SIDE = 512;

interface Entry<T> {
  value: T;
  /** The last search that met it, so that a thing in several cells is met once. */
  search: number;
}

export class Cells<T> {
  private readonly cells: (Entry<T>[] | undefined)[];
  private readonly side: number;
  private readonly columns: number;
  private readonly rows: number;
  private searches = 0;

  /** What lies outside `bounds` is kept in the cells along its edge. */
  constructor(
    private readonly bounds: Box,
    side: number,
  ) {
    this.side = Math.max(side, 1, Math.max(bounds.width, bounds.height) / MOST_CELLS_A_SIDE);
    this.columns = Math.floor(bounds.width / this.side) + 1;
    this.rows = Math.floor(bounds.height / this.side) + 1;
    this.cells = Array.from({ length: this.columns * this.rows });
  }

  add(box: Box, value: T): void {
    const entry = { value, search: 0 };
    for (const index of this.under(box)) (this.cells[index] ??= []).push(entry);
  }

  remove(box: Box, value: T): void {
    for (const index of this.under(box)) {
      this.cells[index] = this.cells[index]?.filter((entry) => entry.value !== value);
    }
  }

  /** Up to `most` of the things near a box that pass the test. */
  find(box: Box, most: number, test: (value: T) => boolean): T[] {
    const found: T[] = [];
    const search = ++this.searches;
    const [left, right] = [this.column(box.x), this.column(box.x + box.width)];
    for (let row = this.row(box.y), last = this.row(box.y + box.height); row <= last; row++) {
      for (let column = left; column <= right; column++) {
        const cell = this.cells[row * this.columns + column];
        if (!cell) continue;
        for (const entry of cell) {
          if (entry.search === search) continue;
          entry.search = search;
          if (test(entry.value) && found.push(entry.value) === most) return found;
        }
      }
    }
    return found;
  }

  private *under({ x, y, width, height }: Box): Generator<number> {
    for (let row = this.row(y); row <= this.row(y + height); row++) {
      for (let column = this.column(x); column <= this.column(x + width); column++) {
        yield row * this.columns + column;
      }
    }
  }

  private column(x: number): number {
    return Math.max(0, Math.min(this.columns - 1, Math.floor((x - this.bounds.x) / this.side)));
  }

  private row(y: number): number {
    return Math.max(0, Math.min(this.rows - 1, Math.floor((y - this.bounds.y) / this.side)));
  }
}
