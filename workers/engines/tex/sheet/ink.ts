import { Path2D } from "@napi-rs/canvas";
import type { Group, Path, Text } from "../../../../model/drawing.js";
import { glyphMatrix } from "../../../../model/drawing.js";
import type { Box, Matrix } from "../../../../model/geometry.js";
import { boxFromEdges, compose, IDENTITY, scaling, unionOf } from "../../../../model/geometry.js";

/** Skia outlines a stroke to within a quarter of a unit, so it is given small units. */
const FINE = 100;

const SKIA = { butt: 0, round: 1, square: 2, miter: 0, bevel: 2 };

function transformed(path: Path2D, [a, b, c, d, e, f]: Matrix): Path2D {
  return path.transform({ a, b, c, d, e, f });
}

function boundsOf(path: Path2D, matrix: Matrix): Box | undefined {
  const box = boxFromEdges(...transformed(path, matrix).computeTightBounds());
  return box.width > 0 && box.height > 0 ? box : undefined;
}

function pathInk({ d, fill, stroke }: Path, matrix: Matrix): Box | undefined {
  const filled = fill ? boundsOf(new Path2D(d), matrix) : undefined;
  if (!stroke) return filled;
  const { width, miterLimit = 4, cap = "butt", join = "miter" } = stroke;
  const outline = transformed(new Path2D(d), scaling(FINE)).stroke({
    width: width * FINE,
    miterLimit,
    cap: SKIA[cap],
    join: SKIA[join],
  });
  return unionOf([filled, boundsOf(outline, compose(matrix, scaling(1 / FINE)))]);
}

function textInk(text: Text, matrix: Matrix): Box | undefined {
  const place = (index: number): Matrix => compose(matrix, glyphMatrix(text, index));
  return unionOf(
    text.glyphs.map(({ d }, index) => (d === "" ? undefined : boundsOf(new Path2D(d), place(index)))),
  );
}

/** The exact ink of groups that each hold one path or run of text. A dashed line counts as whole. */
export function inkOf(groups: Group[]): Box | undefined {
  return unionOf(
    groups.map(({ items: [item], transform = IDENTITY }) =>
      item!.kind === "text" ? textInk(item!, transform) : pathInk(item as Path, transform),
    ),
  );
}
