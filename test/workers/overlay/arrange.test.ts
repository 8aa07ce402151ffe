import fc from "fast-check";
import { expect, test } from "vitest";
import { arrange } from "../../../workers/overlay/auto/arrange.js";
import { gapOf, overlappingPairs, overlaps } from "./pictures.js";

const bounds = { x: -20, y: 30, width: 160, height: 120 };
const between = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((value) => value / 10);
const request = fc
  .record({
    point: fc.tuple(between(-20, 140), between(30, 150)),
    width: between(1, 50),
    height: between(1, 20),
    priority: fc.integer({ min: 0, max: 2 }),
    tethered: fc.boolean(),
  })
  .map(({ width, height, ...rest }) => ({
    ...rest,
    avoidsInk: true,
    box: { x: rest.point[0] - width / 2, y: rest.point[1] - height / 2, width, height },
  }));
const requests = fc.array(request, { minLength: 1, maxLength: 70, size: "max" });
const fixed = { x: 40, y: 70, width: 30, height: 20 };
const obstacles = { bounds, ink: undefined, boxes: [fixed], lines: [], points: [] };
const RUNS = { seed: 5, numRuns: 60 };

test("labels without a fault overlap nothing, and all keep their size and stay inside", () => {
  fc.assert(
    fc.property(requests, (all) => {
      const choices = arrange(all, obstacles);
      const sound = choices.filter(({ fault }) => !fault).map(({ box }) => box);
      expect(overlappingPairs(sound)).toEqual([]);
      expect(sound.some((box) => overlaps(box, fixed))).toBe(false);
      choices.forEach(({ box, leader }, index) => {
        expect([box.width, box.height]).toEqual([all[index].box.width, all[index].box.height]);
        expect(
          Math.min(box.x + 20, box.y - 30, 140 - box.x - box.width, 150 - box.y - box.height),
        ).toBeGreaterThanOrEqual(0);
        expect(leader || gapOf(box, all[index].point) < 10).toBe(true);
      });
    }),
    RUNS,
  );
});

test("the same labels get the same places", () => {
  fc.assert(
    fc.property(requests, (all) => {
      expect(arrange(structuredClone(all), obstacles)).toEqual(arrange(all, obstacles));
    }),
    { ...RUNS, numRuns: 10 },
  );
});

test("labels of lower priority move no others, whatever their size", () => {
  fc.assert(
    fc.property(requests, (all) => {
      const distinct = all.map((each, index) => ({ ...each, priority: -index }));
      const half = all.length >> 1;
      const shrunk = distinct.map((each, index) =>
        index < half ? each : { ...each, box: { ...each.box, width: 1, height: 1 } },
      );
      expect(arrange(shrunk, obstacles).slice(0, half)).toEqual(arrange(distinct, obstacles).slice(0, half));
    }),
    { ...RUNS, numRuns: 30 },
  );
});
