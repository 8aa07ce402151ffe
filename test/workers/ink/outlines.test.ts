import { expect, test } from "vitest";
import { roundBox } from "../../../model/geometry.js";
import { pathBounds } from "../../../workers/ink/outlines.js";

test.each([
  ["lines that follow a move without a command", "M1 2 11 7 1 12", [1, 2, 10, 10]],
  ["a parabola, which rises half way to its control point", "M0 0Q5 8 10 0", [0, 0, 10, 4]],
  ["a parabola written as a cubic that starts upright", "M0.3 0C0.3 1 1.3 2 3.3 3", [0.3, 0, 3, 3]],
  ["half a circle", "m0 0a5 5 0 0 0 10 0", [0, 0, 10, 5]],
  ["a closed point, which round caps show as a dot", "M3 4z", [3, 4, 0, 0]],
])("the bounds of %s", (_, d, [x, y, width, height]) => {
  expect(roundBox(pathBounds(d)!)).toEqual({ x, y, width, height });
});

test.each(["", "M1 2M3 4", "not a path"])("%j has no bounds", (d) => {
  expect(pathBounds(d)).toBeUndefined();
});
