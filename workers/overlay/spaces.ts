/** The spaces that an Overlay's positions are given in. */
import type { OverlayAxis } from "../../model/documents/overlay-axis.js";
import type { SpaceName } from "../../model/documents/placed-label.js";
import type { Drawing } from "../../model/drawing.js";
import type { Matrix, Point } from "../../model/geometry.js";
import { compose, IDENTITY, transformPoint } from "../../model/geometry.js";
import { Problem } from "../../model/problem.js";
import type { Scale, ScaleName } from "../../model/scales.js";
import { SCALES } from "../../model/scales.js";

/** A space: each coordinate goes through its scale, and then both through the matrix to the base's pt. */
export interface Coordinates {
  scales: [x: ScaleName, y: ScaleName];
  matrix: Matrix;
}

export function outsideScale(value: number, name: ScaleName, pointer: string): Problem {
  const scale: Scale = SCALES[name];
  const detail = `The value ${value} has no place on a ${name} scale, whose values are ${scale.domain ?? "finite"}.`;
  return new Problem("invalid_document", detail, {
    pointer,
    hint: "Leave the value out, or use another scale.",
  });
}

/** From scaled data to `image` units. */
function axisMatrix({ rect: [left, top, width, height], limits, xscale, yscale }: OverlayAxis): Matrix {
  const [x0, x1, y0, y1] = limits.map((limit, index) => SCALES[index < 2 ? xscale : yscale].forward(limit));
  const [across, down] = [width / (x1! - x0!), height / (y0! - y1!)];
  return [across, 0, 0, down, left - across * x0!, top - down * y1!];
}

export function coordinatesOf(base: Drawing, axis: OverlayAxis | undefined, space: SpaceName): Coordinates {
  const { width, height, units = IDENTITY } = base;
  if (space === "data")
    return { scales: [axis!.xscale, axis!.yscale], matrix: compose(units, axisMatrix(axis!)) };
  const matrices: Record<typeof space, Matrix> = {
    image: units,
    relative: [width, 0, 0, -height, 0, height],
    pixel: [1, 0, 0, -1, 0, height],
  };
  return { scales: ["identity", "identity"], matrix: matrices[space] };
}

/** A position in pt from the base's top left. */
export function locateIn({ scales, matrix }: Coordinates, position: Point, pointer: string): Point {
  const [x, y] = scales.map((name, index) => {
    const scaled = SCALES[name].forward(position[index]!);
    if (Number.isFinite(scaled)) return scaled;
    throw outsideScale(position[index]!, name, `${pointer}/${index}`);
  });
  return transformPoint(matrix, [x!, y!]);
}
