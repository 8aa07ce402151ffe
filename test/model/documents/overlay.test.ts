import { describe, expect, test } from "vitest";
import { normalise } from "../../../model/documents/index.js";
import { identify } from "../../../model/hash.js";
import { DEFAULT_LIMITS } from "../../../model/limits.js";
import type { Problem } from "../../../model/problem.js";

const environment = {
  limits: { ...DEFAULT_LIMITS, labels: 5 },
  templates: { tex: { "latin-modern": "" }, typst: {} },
  defaultEngine: "auto" as const,
  engines: new Set(["pdflatex", "typst"] as const),
};
const base = { type: "svg", contents: "<svg/>" };
const normal = (label, fields = {}) =>
  normalise({ type: "Overlay", base, labels: [label], ...fields }, environment).document;
const hash = (label, fields?) => identify(normal(label, fields)).hash;
const ONE = { tex: "a", position: [1, 2] };
const TWO = {
  tex: ["a", "7"],
  positions: [
    [1, 2],
    [3, 4],
  ],
};
const table = [
  { lon: 1, lat: 2, name: "a", hue: "red", start: 0 },
  { lon: 3, lat: 4, name: 7, hue: "blue", start: 2 },
];
const ROWS = { table, x: "lon", y: "lat", tex: "name" };
const axis = { rect: [10, 20, 100, 50], limits: [0, 1, 5, 6] };

describe("the same hash, and a normal form that stays", () => {
  test.each([
    [
      "spelled-out defaults",
      ONE,
      {
        ...ONE,
        align: ["center", "center"],
        space: "image",
        color: "black",
        fontsize: 12,
        page: 0,
        on_error: "error",
        placement: "fixed",
        halo: false,
        strokewidth: 0,
        opacity: 1,
        x: null,
      },
    ],
    ["a halo of true", { ...ONE, halo: 2 }, { ...ONE, halo: true }],
    [
      "a border's default width",
      { ...ONE, strokecolor: "red" },
      { ...ONE, strokecolor: "#f00", strokewidth: 1 },
    ],
    ["x and y", ONE, { tex: "a", x: 1, y: 2 }],
    ["columns", TWO, { tex: TWO.tex, x: [1, 3], y: [2, 4] }],
    [
      "a table",
      { ...TWO, color: ["red", "blue"], linecolor: "teal" },
      { ...ROWS, color: "hue", linecolor: "teal" },
    ],
    [
      "a table with the default column names",
      { tex: ["a"], positions: [[1, 2]] },
      { table: [{ x: 1, y: 2, tex: "a" }] },
    ],
    ["a table of ranges", TWO, { table, xstart: "start", xstop: "lon", at: "end", y: "lat", tex: "name" }],
    [
      "a table with one picture",
      {
        tex: base,
        positions: [
          [1, 9],
          [3, 9],
        ],
      },
      { ...ROWS, tex: base, y: 9 },
    ],
    ["an empty table", { tex: [], positions: [] }, { ...ROWS, table: [] }],
    ["a range of y", ONE, { tex: "a", x: 1, ystart: 0, ystop: 4 }],
  ])("%s", (_, plain, other) => {
    expect(hash(other)).toBe(hash(plain));
    expect(normalise(normal(other), environment).document).toEqual(normal(other));
  });

  test("a calibrated axis, and the grid's default space", () => {
    const calibrated = { x: { image: [10, 110], data: [0, 1] }, y: { image: [70, 20], data: [5, 6] } };
    expect(hash(ONE, { axis: calibrated, grid: true })).toBe(hash(ONE, { axis, grid: "data" }));
  });
});

test("a fontsize of 12 is kept for a figure, whose own size may differ", () => {
  const tex = { type: "Overlay", base: { type: "tex", contents: "a", fontsize: 20 } };
  expect(hash({ ...ONE, tex, fontsize: 12 })).not.toBe(hash({ ...ONE, tex }));
});

test.each([
  [{ tex: "a" }, {}, "/labels/0/position", "is required"],
  [{ ...TWO, scale: [1, 2, 3] }, {}, "/labels/0/scale", "3 values for 2 positions"],
  [{ ...ONE, space: "data" }, {}, "/labels/0/space", "no axis"],
  [{ ...ONE, markerspace: "data" }, {}, "/labels/0/markerspace", "no axis"],
  [ONE, { grid: "data" }, "/grid", "no axis"],
  [{ ...ONE, priorty: 1 }, {}, "/labels/0/priorty", 'Did you mean "priority"'],
  [{ ...ONE, x: 1, y: 1 }, {}, "/labels/0/position", 'cannot be given with "x"'],
  [{ ...ONE, at: "end" }, {}, "/labels/0/at", "needs a range"],
  [{ tex: "a", x: [1, 2], y: [1] }, {}, "/labels/0/y", '1 values, and "x" has 2'],
  [{ tex: "a", xstart: 1, y: 1 }, {}, "/labels/0/xstop", "is required"],
  [{ tex: "a", x: "lon", y: 1 }, {}, "/labels/0/x", 'no "table"'],
  [{ ...ROWS, tex: "nmae" }, {}, "/labels/0/tex", 'Did you mean "name"'],
  [{ ...ROWS, table: [table[0], { lon: 1, name: "b" }] }, {}, "/labels/0/table/1/lat", "is required"],
  [{ ...ROWS, x: "hue" }, {}, "/labels/0/table/0/hue", "must be a number"],
  [{ ...ROWS, table: [1] }, {}, "/labels/0/table/0", "must be an object"],
  [{ ...ROWS, table: Array(6).fill(table[0]) }, {}, "/labels", "the limit is 5"],
  [ONE, { axis: { rect: axis.rect } }, "/axis/limits", "is required"],
  [ONE, { axis: { ...axis, xscale: "log10" } }, "/axis/limits/0", "more than 0"],
  [
    ONE,
    { axis: { x: { image: [1, 1], data: [0, 1] }, y: { image: [1, 2], data: [0, 1] } } },
    "/axis/x/image/1",
    "must differ",
  ],
])("refuses %j %j at %s", (label, fields, pointer, words) => {
  let problem: Problem | undefined;
  try {
    normal(label, fields);
  } catch (error) {
    problem = error as Problem;
  }
  expect(problem?.diagnostics[0]).toMatchObject({ pointer, message: expect.stringContaining(words) });
});
