/** Where a label and the end of its line lie, before anything is drawn. */
import type { SingleLabel } from "../../model/documents/placed-label.js";
import type { Drawing } from "../../model/drawing.js";
import { canvasOf } from "../../model/drawing.js";
import type { Box, Matrix, Point } from "../../model/geometry.js";
import { grow, transformBox } from "../../model/geometry.js";
import { anchoredAt } from "./place.js";

export interface Pose {
  label: SingleLabel;
  /** At its final size. */
  drawing: Drawing;
  /** The label's position on the canvas. */
  point: Point;
  /** The label's `target` on the canvas. */
  target: Point | undefined;
}

export function hasBox({ background_color, strokewidth = 0 }: SingleLabel): boolean {
  return background_color !== undefined || strokewidth > 0;
}

/** The drawing with its padding and border, in the drawing's coordinates. */
export function bodyOf({ label, drawing }: Pose): Box {
  return grow(canvasOf(drawing), hasBox(label) ? label.padding + (label.strokewidth ?? 0) : 0);
}

/** From the drawing's coordinates to the canvas's. */
export function matrixOf({ label: { align, offset, rotation }, drawing, point }: Pose): Matrix {
  return anchoredAt(drawing, point, { align, offset, rotation, scale: 1 });
}

/** The upright box round the turned body. */
export function boxOf(pose: Pose): Box {
  return transformBox(matrixOf(pose), bodyOf(pose));
}

/** Where the label's line ends, if it has one. */
export function lineEndOf({ label, point, target }: Pose): Point | undefined {
  return target ?? ((label.leader ?? label.arrow) ? point : undefined);
}
