/** What is already on the canvas: labels, their lines and their points. */
import type { Box, Point } from "../../../model/geometry.js";
import { boxFromEdges } from "../../../model/geometry.js";
import { pointBox } from "../points.js";
import { Cells } from "./cells.js";

export type Segment = readonly [Point, Point];

export interface Occupant {
  box: Box;
  priority: number;
}

/** Past this many, more things in the way make a place no worse. It bounds the work in a heap. */
const MANY = 4;

export function overlap(a: Box, b: Box): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return width > 0 && height > 0 ? width * height : 0;
}

/** Which side of a segment's line a point is on, by sign. */
function side([[x0, y0], [x1, y1]]: Segment, x: number, y: number): number {
  return (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
}

function spanOf([[x0, y0], [x1, y1]]: Segment): Box {
  return boxFromEdges(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
}

function passesThrough(segment: Segment, { x, y, width, height }: Box): boolean {
  const [[x0, y0], [x1, y1]] = segment;
  if (Math.max(x0, x1) <= x || Math.min(x0, x1) >= x + width) return false;
  if (Math.max(y0, y1) <= y || Math.min(y0, y1) >= y + height) return false;
  const reach = (Math.abs(x1 - x0) * height + Math.abs(y1 - y0) * width) / 2;
  return Math.abs(side(segment, x + width / 2, y + height / 2)) <= reach;
}

function crosses(a: Segment, b: Segment): boolean {
  return side(a, ...b[0]) * side(a, ...b[1]) < 0 && side(b, ...a[0]) * side(b, ...a[1]) < 0;
}

export class Room<T extends Occupant> {
  private readonly labels: Cells<T>;
  private readonly lines: Cells<Segment>;
  private readonly points: Cells<Point>;

  /** `side` is about the size of a label. */
  constructor(bounds: Box, side: number) {
    this.labels = new Cells(bounds, side);
    this.lines = new Cells(bounds, side);
    this.points = new Cells(bounds, side);
  }

  add(occupant: T): void {
    this.labels.add(occupant.box, occupant);
  }

  remove(occupant: T): void {
    this.labels.remove(occupant.box, occupant);
  }

  addLine(segment: Segment): void {
    this.lines.add(spanOf(segment), segment);
  }

  addPoint(point: Point): void {
    this.points.add(pointBox(point), point);
  }

  labelsOn(box: Box, most = MANY): T[] {
    return this.labels.find(box, most, (other) => overlap(box, other.box) > 0);
  }

  pointsOn(box: Box, most = MANY): number {
    const { x, y, width, height } = box;
    return this.points.find(
      box,
      most,
      (at) => at[0] > x && at[0] < x + width && at[1] > y && at[1] < y + height,
    ).length;
  }

  linesOn(box: Box): number {
    return this.lines.find(box, MANY, (line) => passesThrough(line, box)).length;
  }

  labelsAlong(segment: Segment): number {
    return this.labels.find(spanOf(segment), MANY, ({ box }) => passesThrough(segment, box)).length;
  }

  linesAcross(segment: Segment): number {
    return this.lines.find(spanOf(segment), MANY, (line) => crosses(segment, line)).length;
  }
}
