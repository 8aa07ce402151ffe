import { describe, expect, test } from "vitest";
import { extent, isBlack, isBlue, isRed, renderPixels } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing, texBoxes } from "../../support/tools.js";
import { block, FORMATS, overlay } from "./pictures.js";

const service = useService();
const noTools = missing("pdflatex", "pdftoppm");
const BAR = block(20, 10);
const near = (box) =>
  Object.fromEntries(Object.entries(box).map(([key, value]) => [key, expect.closeTo(value as number, 2)]));
const boxes = async (labels, fields?) => (await service.compile(overlay(labels, fields))).placements;
const centres = async (labels, fields?) =>
  (await boxes(labels, fields)).map(({ x, y, width, height }) =>
    [x + width / 2, y + height / 2].map((value) => Math.round(value * 100) / 100),
  );

describe("positions", () => {
  const axis = { rect: [20, 10, 160, 80], limits: [0, 8, -1, 1] };

  test("every space has its own origin and direction", async () => {
    const base = {
      type: "svg",
      contents:
        '<svg xmlns="http://www.w3.org/2000/svg" width="200pt" height="100pt" viewBox="0 0 400 200"/>',
    };
    const label = {
      tex: BAR,
      positions: [
        [100, 40],
        [0.25, 0.2],
        [50, 20],
        [2, 0.5],
      ],
      space: ["image", "relative", "pixel", "data"],
    };
    expect(await centres([label], { base, axis })).toEqual([
      [50, 20],
      [50, 80],
      [50, 80],
      [30, 15],
    ]);
  });

  test("the default space is data where there is an axis", async () => {
    expect(await centres([{ tex: BAR, position: [4, 0] }], { axis })).toEqual([[100, 50]]);
  });

  test("logarithmic and reversed axes", async () => {
    const odd = { ...axis, limits: [1, 10_000, 4, 0], xscale: "log10", yscale: "sqrt" };
    expect(await centres([{ tex: BAR, position: [10, 0.25] }], { axis: odd })).toEqual([[60, 30]]);
    const problem = await service.problem(
      overlay(
        [
          {
            tex: BAR,
            positions: [
              [1, 1],
              [0, 1],
            ],
          },
        ],
        { axis: odd },
      ),
    );
    expect(problem).toMatchObject({ status: 422, first: { pointer: "/labels/0/positions/1/0" } });
    expect(problem.detail).toContain("log10");
  });

  test("two known points on each axis calibrate it, in either order", async () => {
    const x = { image: [100, 60], data: [100, 10] };
    const y = { image: [70, 50], data: [0, 5] };
    const labels = [
      {
        tex: BAR,
        positions: [
          [10, 0],
          [1000, 10],
        ],
      },
    ];
    expect(await centres(labels, { axis: { x, y, xscale: "log10" } })).toEqual([
      [60, 70],
      [140, 30],
    ]);
  });

  test("an absurdly distant position is an error, unless it is to be clipped", async () => {
    const labels = [{ tex: BAR, position: [2024, 0] }];
    const problem = await service.problem(overlay(labels, { axis }));
    expect(problem).toMatchObject({ status: 422, first: { pointer: "/labels/0/position" } });
    expect(problem.detail).toContain("The data position [2024, 0] lies 40300 pt outside");
    expect(problem.first.hint).toContain("[0, 8, -1, 1]");
    expect((await service.compile(overlay(labels, { axis, overflow: "clip" }))).warnings).toHaveLength(1);
    const beyond = await service.problem(
      overlay([{ tex: BAR, position: [1e308, 0] }], { axis, overflow: "clip" }),
    );
    expect(beyond.detail).toContain("too far");
  });

  test("every alignment, and fractions", async () => {
    const across = { left: 100, center: 90, right: 80, 0.25: 95 };
    const up = { bottom: 40, baseline: 40, center: 45, top: 50, 0.1: 41 };
    const cases = Object.entries(across).flatMap((x) => Object.entries(up).map((y) => [x, y]));
    const labels = cases.map((pair) => ({
      tex: BAR,
      position: [100, 50],
      align: pair.map(([name]) => Number(name) || name),
    }));
    expect(await boxes(labels)).toEqual(cases.map(([[, x], [, y]]) => ({ x, y, width: 20, height: 10 })));
  });

  test("each attribute may be an array", async () => {
    const label = {
      tex: [BAR, block(4, 6)],
      positions: [
        [50, 50],
        [150, 50],
      ],
      align: [
        ["left", "bottom"],
        ["right", "top"],
      ],
      offset: [
        [1, 2],
        [0, 0],
      ],
      rotation: ["90deg", 0],
      scale: [1, 2],
      color: ["red", "blue"],
    };
    expect(await boxes([label])).toEqual([
      { x: 41, y: 28, width: 10, height: 20 },
      { x: 142, y: 50, width: 8, height: 12 },
    ]);
    const pixels = await renderPixels(service, overlay([label]), "png", 2);
    expect(extent(pixels, 2, isRed)).toMatchObject({ left: 41, top: 28, right: 51, bottom: 48 });
    expect(extent(pixels, 2, isBlue)).toMatchObject({ left: 142, top: 50, right: 150, bottom: 62 });
  });

  test.skipIf(noTools)("fontsize and scale multiply TeX's own box, about the baseline", async () => {
    const [{ width, height, depth }] = texBoxes(["\\rule[-3pt]{20pt}{11pt}"]);
    const label = {
      tex: "\\rule[-3pt]{20pt}{11pt}",
      position: [20, 60],
      align: ["left", "baseline"],
      fontsize: 24,
      scale: 1.5,
    };
    expect(await boxes([label])).toEqual([
      near({ x: 20, y: 60 - 3 * height, width: 3 * width, height: 3 * (height + depth) }),
    ]);
  });
});

describe("the canvas", () => {
  const labels = [
    {
      tex: block(20, 10, "red"),
      positions: [
        [0, 0],
        [200, 50],
      ],
    },
  ];

  test("grows to hold labels, and says where the base went", async () => {
    const handle = await service.compile(overlay(labels));
    expect(handle).toMatchObject({ width: 220, height: 105, origin: [10, 5], warnings: [] });
    expect(handle.placements).toEqual([
      { x: 0, y: 0, width: 20, height: 10 },
      { x: 200, y: 50, width: 20, height: 10 },
    ]);
  });

  test.skipIf(noTools)("clips with a warning, also against a margin", async () => {
    const document = overlay(labels, { overflow: "clip" });
    const handle = await service.compile(document);
    expect(handle).toMatchObject({ width: 200, height: 100, origin: [0, 0] });
    expect(handle.warnings.map(({ pointer }) => pointer)).toEqual([
      "/labels/0/positions/0",
      "/labels/0/positions/1",
    ]);
    for (const format of FORMATS) {
      const { left, top, right } = extent(
        await renderPixels(service, document, format, 4, { margin: 20 }),
        4,
        isRed,
      )!;
      expect(
        Math.max(Math.abs(left - 20), Math.abs(top - 20), Math.abs(right - 220)),
        format,
      ).toBeLessThanOrEqual(0.25);
    }
  });

  test("a hidden label keeps its place in placements, and takes no room", async () => {
    const document = overlay([{ ...labels[0], visible: [false, true] }]);
    expect(await service.compile(document)).toMatchObject({
      width: 210,
      placements: [{ x: -10 }, { x: 190 }],
    });
    expect(extent(await renderPixels(service, document, "png", 1), 1, isRed)).toMatchObject({ left: 190 });
  });

  test("an Overlay is a base, with its base's units, and a label", async () => {
    const inner = await service.compile(overlay(labels));
    expect(await centres([{ tex: BAR, position: [50, 50] }], { base: { hash: inner.hash } })).toEqual([
      [60, 55],
    ]);
    const document = overlay([{ tex: overlay(labels), position: [100, 50], scale: 0.4 }]);
    expect((await service.compile(document)).placements).toEqual([{ x: 56, y: 29, width: 88, height: 42 }]);
    expect(extent(await renderPixels(service, document, "png", 1), 1, isRed)).toMatchObject({
      left: 56,
      top: 29,
      right: 144,
    });
  });

  test("the picture's color reaches only the labels that have none", async () => {
    const document = overlay([
      {
        tex: BAR,
        positions: [
          [50, 50],
          [150, 50],
        ],
        color: ["black", "blue"],
      },
    ]);
    const pixels = await renderPixels(service, document, "png", 1, { color: "red" });
    expect([extent(pixels, 1, isRed)?.x, extent(pixels, 1, isBlue)?.x, extent(pixels, 1, isBlack)]).toEqual([
      50,
      150,
      undefined,
    ]);
  });
});

describe.skipIf(noTools)("a label that fails", () => {
  const labels = [
    {
      tex: ["$\\nosuch$", "fine"],
      positions: [
        [50, 50],
        [150, 50],
      ],
    },
  ];

  test("fails the overlay, and is named", async () => {
    const problem = await service.problem(overlay(labels));
    expect(problem).toMatchObject({ status: 422, first: { pointer: "/labels/0/tex/0" } });
    expect(problem.detail).toContain("\\nosuch");
  });

  test("is skipped or stood in for, as the label or else the overlay says", async () => {
    const skipped = await service.compile(overlay(labels, { on_error: "skip" }));
    expect(skipped).toMatchObject({
      placements: [{ x: 50, width: 0 }, {}],
      warnings: [{ pointer: "/labels/0/tex/0" }],
    });
    const broken = {
      tex: { type: "svg", contents: "<svg" },
      position: [50, 50],
      height: 30,
      on_error: "placeholder",
    };
    const document = overlay([broken]);
    expect(await service.compile(document)).toMatchObject({
      placements: [{ x: 35, height: 30 }],
      warnings: [{}],
    });
    expect(extent(await renderPixels(service, document, "png", 2), 2, isRed)).toMatchObject({ x: 50, y: 50 });
  });
});
