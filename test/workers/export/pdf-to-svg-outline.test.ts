import fc from "fast-check";
import svgpath from "svgpath";
import { expect, test } from "vitest";
import { contains, grow } from "../../../model/geometry.js";
import { pullIn } from "../../../workers/export/pdf-to-svg/confine.js";
import type { Outline } from "../../../workers/export/pdf-to-svg/outline.js";
import { outlineBounds, pathData, unpack } from "../../../workers/export/pdf-to-svg/outline.js";

const RUNS = { seed: 7, numRuns: 200 };
const coordinate = fc.integer({ min: -3e6, max: 3e6 }).map((value) => value / 9973);
const polygon = fc
  .array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 12 })
  .map((points) => unpack([...points.flatMap((point, i) => [i ? 1 : 0, ...point]), 4]));

/** How often a polygon goes round a point, from the angles that its sides span. */
function winding(outline: Outline, x: number, y: number): number {
  const corners = outline
    .filter(({ command }) => command !== "z")
    .map(({ points }) => [points[0]! - x, points[1]! - y] as const);
  const angles = corners.map(([ax, ay], i) => {
    const [bx, by] = corners[(i + 1) % corners.length]!;
    return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
  });
  return Math.round(angles.reduce((sum, angle) => sum + angle) / (2 * Math.PI)) + 0;
}

test("relative path data leads to every point, with no drift", () => {
  fc.assert(
    fc.property(polygon, polygon, (first, second) => {
      const outline = [...first, ...second];
      const starts: number[][] = [];
      svgpath(pathData(outline)).iterate((_, __, x, y) => void starts.push([x, y]));
      outline.forEach(({ points }, i) =>
        points.forEach((value, axis) => expect(Math.abs(starts[i + 1]![axis]! - value)).toBeLessThan(5.1e-4)),
      );
    }),
    RUNS,
  );
});

test("an outline that is pulled in stays within the fence, and fills the same points of the page", () => {
  const page = { x: 0, y: 0, width: 40, height: 20 };
  const fence = grow(page, 5);
  fc.assert(
    fc.property(polygon, fc.nat(39), fc.nat(19), (outline, column, row) => {
      const [x, y] = [column + Math.SQRT1_2, row + Math.LN2];
      const pulled = pullIn(outline, page, fence);
      expect(contains(fence, outlineBounds(pulled))).toBe(true);
      expect(winding(pulled, x, y)).toBe(winding(outline, x, y));
    }),
    RUNS,
  );
});
