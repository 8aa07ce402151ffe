import type { OverlayAxis } from "../../model/documents/overlay.js";
import type { SingleLabel } from "../../model/documents/placed-label.js";
import type { Drawing } from "../../model/drawing.js";
import type { Point } from "../../model/geometry.js";
import { IDENTITY, transformPoint } from "../../model/geometry.js";
import { Problem } from "../../model/problem.js";
import type { Scale, ScaleName } from "../../model/scales.js";
import { fractionAlong, SCALES } from "../../model/scales.js";

export function outsideScale(value: number, name: ScaleName, pointer: string): Problem {
  const scale: Scale = SCALES[name];
  const detail = `The value ${value} has no place on a ${name} scale, whose values are ${scale.domain}.`;
  return new Problem("invalid_document", detail, {
    pointer,
    hint: "Leave the value out, or use another scale.",
  });
}

/** A data position in `image` units. */
function throughAxis({ rect, limits, xscale, yscale }: OverlayAxis, [x, y]: Point, pointer: string): Point {
  const across = fractionAlong(xscale, limits[0], limits[1], x);
  const up = fractionAlong(yscale, limits[2], limits[3], y);
  if (!Number.isFinite(across)) throw outsideScale(x, xscale, `${pointer}/0`);
  if (!Number.isFinite(up)) throw outsideScale(y, yscale, `${pointer}/1`);
  return [rect[0] + across * rect[2], rect[1] + (1 - up) * rect[3]];
}

/** A label's position in pt from the base's top left. */
export function positionOn(base: Drawing, axis: OverlayAxis | undefined, label: SingleLabel): Point {
  const { position, space, pointers } = label;
  const [x, y] = position;
  if (space === "relative") return [x * base.width, (1 - y) * base.height];
  if (space === "pixel") return [x, base.height - y];
  return transformPoint(
    base.units ?? IDENTITY,
    space === "data" ? throughAxis(axis!, position, pointers.position) : position,
  );
}
