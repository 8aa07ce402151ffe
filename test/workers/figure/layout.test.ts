import fc from "fast-check";
import { expect, test } from "vitest";
import { intersection } from "../../../model/geometry.js";
import { layOut } from "../../../workers/figure/layout/grid.js";

const span = (track) => (Array.isArray(track) ? track : [track, track]);
const cell = (row, column, content = {}, place = {}): any => ({
  content,
  place: {
    at: [span(row), span(column)],
    tellwidth: true,
    tellheight: true,
    halign: 0.5,
    valign: 0.5,
    ...place,
  },
});

function grid(cells, options = {}) {
  const [rows, columns] = [0, 1].map((way) => Math.max(...cells.map(({ place }) => place.at[way][1])));
  const [rowsizes, colsizes] = [rows, columns].map((count) => Array(count).fill({ auto: 1 }));
  return {
    cells,
    rowsizes,
    colsizes,
    rowgap: Array(rows - 1).fill(10),
    colgap: Array(columns - 1).fill(10),
    ...options,
  };
}

function boxes(cells, options = {}, shown = cells) {
  const layout = layOut(grid(cells, options), { size: [410, 310], padding: [0, 0, 0, 0] });
  return shown.map((each) => Object.values(layout.boxes.get(each)!).map((value) => Number(value.toFixed(6))));
}

test("automatic tracks share the room, and a span covers the gap", () => {
  expect(boxes([cell(1, 1), cell(1, 2), cell(2, [1, 2])])).toEqual([
    [0, 0, 200, 150],
    [210, 0, 200, 150],
    [0, 160, 410, 150],
  ]);
});

test("fixed, relative, weighted and aspect sizes", () => {
  const cells = [1, 2, 3, 4].map((column) => cell(1, column));
  const widths = (colsizes) => boxes(cells, { colsizes }).map((box) => box[2]);
  expect(widths([40, { relative: 0.25 }, { auto: 4 }, { auto: 1 }])).toEqual([40, 95, 196, 49]);
  expect(widths([{ aspect: [1, 0.5] }, 25, { auto: 1 }, { auto: 1 }])).toEqual([155, 25, 100, 100]);
});

test("a block sizes its track only if it tells", () => {
  const label = (tellwidth) => cell(1, 1, { width: 50, height: 20 }, { tellwidth, halign: 0 });
  expect(boxes([label(false), cell(2, 1)])).toEqual([
    [0, 0, 50, 20],
    [0, 30, 410, 280],
  ]);
  expect(boxes([label(true), cell(2, 1)])).toEqual([
    [180, 0, 50, 20],
    [180, 30, 50, 280],
  ]);
});

test("areas line up whatever protrudes from them, through a nested grid too", () => {
  const [wide, narrow] = [
    cell(1, 1, { protrusions: [60, 0, 20, 0] }),
    cell(1, 1, { protrusions: [15, 5, 30, 0] }),
  ];
  expect(boxes([wide, cell(2, 1, grid([narrow]))], {}, [wide, narrow])).toEqual([
    [60, 0, 345, 125],
    [60, 155, 345, 125],
  ]);
});

test("a label at a side stands beyond the decorations, and one at a corner beside them", () => {
  const size = { width: 20, height: 10 };
  const cells = [
    cell(1, 1, { protrusions: [40, 0, 0, 15] }),
    cell(1, 1, size, { side: "top" }),
    cell(1, 1, size, { side: "topleft", halign: 0, valign: 0 }),
  ];
  expect(boxes(cells)).toEqual([
    [40, 25, 370, 285],
    [215, 0, 20, 10],
    [0, 15, 20, 10],
  ]);
});

test("the figure grows by what does not fit", () => {
  const cells = [cell(1, 1, { width: 500, height: 10 }), cell(1, 2, { least: [30, 30] })];
  expect(layOut(grid(cells), { size: [400, 300], padding: [1, 2, 3, 4] }).size[0]).toBe(
    1 + 500 + 10 + 30 + 2,
  );
});

test("blocks in different cells never collide or leave the figure", () => {
  const length = fc.integer({ min: 0, max: 60 });
  const demand = fc.oneof(
    fc.record({ protrusions: fc.tuple(length, length, length, length) }),
    fc.record({ width: fc.integer({ min: 1, max: 400 }), height: fc.integer({ min: 1, max: 300 }) }),
  );
  const blocks = fc.array(fc.tuple(demand, fc.boolean(), fc.boolean()), { minLength: 1, maxLength: 9 });
  const property = fc.property(blocks, (given) => {
    const cells = given.map(([content, tellwidth, tellheight], at) =>
      cell(1 + Math.floor(at / 3), 1 + (at % 3), content, { tellwidth, tellheight }),
    );
    const { size, boxes: laid } = layOut(grid(cells), { size: [400, 300], padding: [0, 0, 0, 0] });
    const outer = cells.map((each) => {
      const [{ x, y, width, height }, [left, right, bottom, top] = [0, 0, 0, 0]] = [
        laid.get(each)!,
        each.content.protrusions,
      ];
      return { x: x - left, y: y - top, width: width + left + right, height: height + top + bottom };
    });
    outer.forEach((box, at) => {
      expect(
        Math.min(box.x, box.y, size[0] - box.x - box.width, size[1] - box.y - box.height),
      ).toBeGreaterThan(-1e-6);
      expect(outer.slice(0, at).filter((other) => intersection(box, other))).toEqual([]);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
