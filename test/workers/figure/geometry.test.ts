import { range, sum } from "d3-array";
import { Delaunay } from "d3-delaunay";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evenEdges, hexagons, histogram, latticeOf } from "../../../workers/figure/binning.js";
import { upright } from "../../../workers/figure/graph/curves.js";
import { spring } from "../../../workers/figure/graph/layout.js";
import { rimOf, ringsAbove, trianglesOf } from "../../../workers/figure/triangles.js";
import { extentOf } from "../../../workers/figure/view.js";

const value = fc.integer({ min: -5000, max: 5000 }).map((each) => each / 100);
const points = fc.array(fc.tuple(value, value), { minLength: 1, maxLength: 200 });

test("a histogram's counts sum to its input", () => {
  const property = fc.property(
    fc.array(value, { minLength: 1 }),
    fc.integer({ min: 1, max: 40 }),
    (values, bins) => {
      const { counts, outside } = histogram([...values, NaN], evenEdges(extentOf(values)!, bins));
      expect([counts.length, sum(counts), outside]).toEqual([bins, values.length, 0]);
    },
  );
  fc.assert(property, { seed: 3 });
  expect(histogram([0, 1, 1.5, 2, 3], [0, 1, 2], [1, 2, 4, 8, 16])).toEqual({ counts: [1, 14], outside: 1 });
});

test("hexagons' counts sum to their input", () => {
  const property = fc.property(
    points,
    fc.integer({ min: 2, max: 30 }),
    fc.boolean(),
    (given, bins, empty) => {
      const [x, y] = [0, 1].map((at) => given.map((point) => point[at]));
      const cells = hexagons(
        { x, y, weights: x.map(() => 2) },
        [latticeOf(extentOf(x)!, bins), latticeOf(extentOf(y)!, bins)],
        empty,
      );
      expect(sum(cells, ({ count }) => count)).toBe(2 * given.length);
    },
  );
  fc.assert(property, { seed: 4 });
});

test("a point is counted in the hexagon whose centre is nearest", () => {
  const lattices: any = [latticeOf([-50, 50], 0, 5), latticeOf([-50, 50], 0, 5 * Math.sqrt(3))];
  const property = fc.property(value, value, (x, y) => {
    const cells = hexagons({ x: [x], y: [y] }, lattices, true);
    const distance = (cell) => Math.hypot(cell.x - x, cell.y - y);
    expect(distance(cells.find(({ count }) => count === 1))).toBeCloseTo(Math.min(...cells.map(distance)), 9);
  });
  fc.assert(property, { seed: 5 });
});

function areaAbove(f, level) {
  const steps = range(-40, 41).map((step) => step / 20);
  const grid = steps.flatMap((x) => steps.map((y): [number, number] => [x, y]));
  const triangles = trianglesOf(
    grid.map(([x]) => x),
    grid.map(([, y]) => y),
    Delaunay.from(grid).triangles,
  );
  const rings = ringsAbove(
    triangles,
    grid.map(([x, y]) => f(x, y)),
    level,
    rimOf(triangles),
  );
  return sum(
    rings,
    (ring) => sum(ring, ([x, y], at) => ring.at(at - 1)![0] * y - x * ring.at(at - 1)![1]) / 2,
  );
}

test("contours enclose the areas that analysis gives, with holes and with levels on vertices", () => {
  expect(areaAbove((x, y) => -x * x - y * y, -1)).toBeCloseTo(Math.PI, 2);
  expect(areaAbove((x, y) => x * x + y * y, 2)).toBeCloseTo(16 - 2 * Math.PI, 2);
  expect(areaAbove((x) => x, 0.5)).toBeCloseTo(6, 9);
  expect(areaAbove((x, y) => x * y, 0)).toBeCloseTo(8, 1);
  expect([0, 1.5].map((level) => areaAbove(() => 1, level))).toEqual([expect.closeTo(16, 9), 0]);
});

test("a spring layout follows its seed, and keeps neighbours nearer than others", () => {
  const path = range(5).map((node): [number, number] => [node, node + 1]);
  const places = spring(6, path, 1);
  expect(spring(6, path, 1)).toEqual(places);
  expect(spring(6, path, 2)).not.toEqual(places);
  const apart = (a, b) => Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]);
  expect(Math.max(...path.map(([a, b]) => apart(a, b)))).toBeLessThan(apart(0, 5));
});

test("text along an edge is parallel to it, and never upside down", () => {
  for (const heading of range(-7, 7, 0.1)) {
    expect(Math.sin(upright(heading) + heading)).toBeCloseTo(0, 6);
    expect(Math.cos(upright(heading))).toBeGreaterThanOrEqual(0);
  }
});
