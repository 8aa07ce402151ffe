import fc from "fast-check";
import { expect, test } from "vitest";
import {
  compose,
  invert,
  rotation,
  scaling,
  transformBox,
  transformPoint,
  translation,
} from "../../model/geometry.js";
import { normaliseRendition, rasterSize } from "../../model/rendition.js";
import { SCALES } from "../../model/scales.js";

const number = (min, max) => fc.double({ min, max, noNaN: true });
const point = fc.tuple(number(-100, 100), number(-100, 100));
const matrix = fc
  .tuple(point, number(-7, 7), number(0.1, 10), number(0.1, 10))
  .map(([shift, angle, x, y]) => compose(translation(...shift), rotation(angle), scaling(x, y)));
const near = (values) => values.map((value) => expect.closeTo(value, 6));

test("a quarter turn takes right to up, where y runs down", () => {
  expect(transformPoint(rotation(Math.PI / 2), [1, 0])).toEqual(near([0, -1]));
});

test("the last matrix of a product acts first, and an inverse undoes it", () => {
  fc.assert(
    fc.property(matrix, matrix, point, (a, b, p) => {
      expect(transformPoint(compose(a, b), p)).toEqual(near(transformPoint(a, transformPoint(b, p))));
      expect(transformPoint(invert(a), transformPoint(a, p))).toEqual(near(p));
    }),
    { seed: 4 },
  );
});

test("a transformed box is the tightest round its corners", () => {
  fc.assert(
    fc.property(matrix, point, number(0, 50), number(0, 50), (m, [x, y], width, height) => {
      const corners = [x, x + width].flatMap((cx) =>
        [y, y + height].map((cy) => transformPoint(m, [cx, cy])),
      );
      const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
      const box = transformBox(m, { x, y, width, height });
      expect([box.x, box.y, box.x + box.width, box.y + box.height]).toEqual(
        near([Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]),
      );
    }),
    { seed: 5 },
  );
});

test("every scale's inverse undoes it", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.values(SCALES)),
      number(-3, 3),
      ({ forward, inverse }, position) => {
        const at = forward === Math.sqrt ? Math.abs(position) : position;
        expect(forward(inverse(at))).toBeCloseTo(at, 6);
      },
    ),
    { seed: 6 },
  );
});

test("a raster that is asked for by its width has that width", () => {
  fc.assert(
    fc.property(number(1, 900), fc.integer({ min: 1, max: 3000 }), (side, width) => {
      expect(
        rasterSize({ width: side, height: side }, normaliseRendition({ format: "png", width }), 1e8).width,
      ).toBe(width);
    }),
    { seed: 7 },
  );
});
