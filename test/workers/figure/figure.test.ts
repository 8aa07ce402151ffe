import { range } from "d3-array";
import { describe, expect, test } from "vitest";
import { compileFigure } from "../../../workers/figure/index.js";
import { colorAt, difference, extent, isInk, isRed, pdfText, renderPixels } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";

const service = useService();
const FORMATS = ["png", "pdf", "svg"];

const figure = (axis, more = {}) => ({
  type: "Figure",
  size: [240, 180],
  blocks: [{ type: "Axis", ...axis }],
  ...more,
});
const bare = (plots, axis = {}) => figure({ hidedecorations: true, hidespines: true, plots, ...axis });
const pointIn = ({ x, y, width, height, limits: [x0, x1, y0, y1] }, u, v, scale = (value) => value) => [
  x + (width * (scale(u) - scale(x0))) / (scale(x1) - scale(x0)),
  y + height * (1 - (v - y0) / (y1 - y0)),
];

describe.skipIf(missing("pdflatex", "pdftoppm"))("Figure", () => {
  test("the handle has a box for each block and each placed label", async () => {
    const plots = [
      { type: "lines", x: [0, 1, 2], y: [0, 1, 4], label: "$x^2$" },
      { type: "teximg", tex: "$f''>0$", position: [1, 2] },
    ];
    const handle = await service.compile({
      type: "Figure",
      blocks: [
        { type: "LTeX", at: [1, 1], tex: "A \\emph{convex} function $f \\in C$", tellwidth: false },
        { type: "Axis", at: [2, 1], xlabel: "$x$", ylabel: "$f(x)$", plots },
        { type: "Legend", at: [2, 2] },
      ],
    });
    const [[, axis, legend], [label]] = [handle.blocks, handle.placements];
    expect(handle).toMatchObject({ width: 600, height: 450, warnings: [] });
    expect(axis.limits).toEqual([-0.1, 2.1, -0.2, 4.2].map((limit) => expect.closeTo(limit, 9)));
    expect([label.x + label.width / 2, label.y + label.height / 2]).toEqual(
      pointIn(axis, 1, 2).map((at) => expect.closeTo(at, 2)),
    );
    expect(legend.x + legend.width).toBeCloseTo(600 - 16, 2);
  });

  // Thousands of markers take another way to a raster.
  test.each(FORMATS.flatMap((format) => [1, 1500].map((count) => [format, count])))(
    "in %s, %i point(s) land within 0.25 pt of where the handle says",
    async (format, count) => {
      const scatter = { type: "scatter", x: Array(count).fill(37), y: Array(count).fill(0.31), color: "red" };
      const spec = figure({ xscale: "log10", yreversed: true, limits: [1, 1000, -1, 1], plots: [scatter] });
      const [x, y] = pointIn((await service.compile(spec)).blocks[0], 37, 0.31, Math.log10);
      const found = extent(await renderPixels(service, spec, format, 6), 6, isRed)!;
      expect(Math.hypot(found.x - x, found.y - y)).toBeLessThan(0.25);
    },
  );

  test("many markers of varied size and colour are painted as librsvg paints them", async () => {
    const each = range(4000);
    const [x, y] = [0.618, 0.4142].map((step) => each.map((at) => (at * step) % 1));
    const spec = bare([
      {
        type: "scatter",
        x,
        y,
        marker: "utriangle",
        color: x,
        alpha: 0.6,
        markersize: each.map((at) => 4 + (at % 3)),
      },
    ]);
    const [png, svg] = await Promise.all(
      ["png", "svg"].map((format) => renderPixels(service, spec, format, 2)),
    );
    expect(await difference(png, svg, 0.5)).toBeLessThan(0.002);
  });

  test("tick labels share a baseline, and have true minus signs", async () => {
    const pdf = await service.render(
      figure({
        xticks: [
          [1, 4, 8],
          ["$-1$", "$1_{gy}$", "$1^{b^2}$"],
        ],
        hideydecorations: true,
      }),
      "pdf",
    );
    expect(pdfText(pdf)).toContain("−1");
    const ones = await renderPixels(
      service,
      figure({
        xticks: [
          [2, 8],
          ["$\\color{red}1\\color{black}_{gy}$", "$\\color{blue}1\\color{black}^{b^2}$"],
        ],
      }),
      "png",
      6,
    );
    expect(extent(ones, 6, isRed)!.bottom).toBe(extent(ones, 6, (r, g, b) => isRed(b, g, r))!.bottom);
  });

  test("all labels are asked for at once, and each is cached by its own hash", async () => {
    const spec = figure({ title: "Cached title", limits: [0, 300, 0, 1] });
    const { hash } = await service.compile(spec);
    const source: any = await (await service.request(`/v1/documents/${hash}/source`)).json();
    const calls: any[][] = [];
    const drawing = { width: 10, height: 10, depth: 0, items: [], alt: "" };
    const typeset = async (documents) => (
      documents.length > 0 && calls.push(documents),
      documents.map(() => ({ drawing, warnings: [] }))
    );
    await compileFigure(source, { settings: { limits: { labels: 100 } }, typeset } as any);
    expect(calls.length).toBe(1);
    expect(calls[0].map(({ contents }) => contents)).toEqual(
      expect.arrayContaining(["Cached title", "$300$"]),
    );
    for (const label of ["Cached title", "$300$"])
      expect(
        (await service.post("/v1/documents?wait=0", { type: "tex", contents: label, escape: true })).status,
      ).toBe(200);
  });

  test.each(FORMATS.flatMap((format) => [4, 60].map((count) => [format, count])))(
    "in %s, a heatmap %i cells wide has its cells in place, and no seams",
    async (format, count) => {
      const z = range(count).map((i) => range(count).map((j) => Number(i === 2 && j === 1)));
      const spec = bare([{ type: "heatmap", z, colormap: ["black", "red"] }]);
      const [area] = (await service.compile(spec)).blocks;
      const pixels = await renderPixels(service, spec, format, 12);
      const { left, top, right, bottom } = extent(pixels, 12, isRed)!;
      const corners = [...pointIn(area, 2.5, 2.5), ...pointIn(area, 3.5, 1.5)];
      [left, top, right, bottom].forEach((edge, at) =>
        expect(Math.abs(edge - corners[at])).toBeLessThan(0.25),
      );
      const across = range(12 * area.x + 6, 12 * (area.x + area.width) - 6).map(
        (x) => colorAt(pixels, x, 12 * area.y + 60)[1],
      );
      expect(Math.max(...across)).toBe(0);
    },
  );

  test("contour bands have the colours of an analytic function", async () => {
    const steps = range(-10, 11).map((step) => step / 10);
    const [x, y] = [steps.flatMap((u) => steps.map(() => u)), steps.flatMap(() => steps)];
    const z = x.map((u, at) => Math.hypot(u, y[at]));
    const spec = bare([
      { type: "tricontourf", x, y, z, levels: [0.3, 0.6, 0.9], colormap: ["red", "blue"], extendlow: "lime" },
    ]);
    const [[area], pixels] = [
      (await service.compile(spec)).blocks,
      await renderPixels(service, spec, "png", 2),
    ];
    const colorOn = (radius) =>
      colorAt(
        pixels,
        ...(pointIn(area, 0.6 * radius, -0.8 * radius).map((at) => 2 * at) as [number, number]),
      );
    expect([0.27, 0.33, 0.57, 0.63, 0.87, 0.93].map(colorOn).join(" ")).toBe(
      "0,255,0 255,0,0 255,0,0 0,0,255 0,0,255 255,255,255",
    );
  });

  test("null is a gap in a line, and a far point keeps its direction", async () => {
    const spec = bare([{ type: "lines", x: [0, 1, null, 2, 1e200], y: [0, 0, 0, 0, 1e200], linewidth: 3 }], {
      limits: [0, 4, -1, 2],
    });
    const [[area], pixels] = [
      (await service.compile(spec)).blocks,
      await renderPixels(service, spec, "png", 1),
    ];
    const inked = ([u, v]) =>
      isInk(...(colorAt(pixels, ...(pointIn(area, u, v) as [number, number])) as [number, number, number]));
    expect(
      [
        [0.5, 0],
        [1.5, 0],
        [3, 1],
      ].map(inked),
    ).toEqual([true, false, true]);
  });

  test.each([
    { type: "mesh", faces: [[1, 2, 3]] },
    { type: "lines", linewidth: 10 },
    { type: "scatter", markersize: 15, highclip: "red" },
  ])("a legend and a colorbar show a $type as faint as it is drawn", async (own) => {
    const plot = { x: [0, 1, 0], y: [0, 0, 1], color: [1, 2, 3], colormap: ["red", "red"], ...own };
    const blocks = [
      { type: "Axis", hidedecorations: true, plots: [{ ...plot, alpha: 0.4, label: "a" }] },
      { type: "Legend", at: [1, 2] },
      { type: "Colorbar", at: [1, 3], ticks: [] },
    ];
    const spec = figure({}, { blocks });
    const [, legend, bar] = (await service.compile(spec)).blocks;
    const pixels = await renderPixels(service, spec, "png", 2);
    const places = [
      [legend.x + 16, legend.y + legend.height / 2],
      [bar.x + 6, bar.y + bar.height / 2],
      ...(own.highclip ? [[bar.x + 6, bar.y - 3]] : []),
    ];
    // Red at 0.4 over white keeps 0.6 of the green. The bar's bands meet within a pixel, which pales it a little.
    for (const [x, y] of places) {
      const [, green] = colorAt(pixels, 2 * x, 2 * y);
      expect(green).toBeGreaterThan(0.6 * 255 - 5);
      expect(green).toBeLessThan(0.6 * 255 + 15);
    }
  });

  test("a document marker is defined once", async () => {
    const size = async (count) =>
      (
        await service.render(
          bare([{ type: "scatter", y: range(count), marker: "$\\oint\\xi$", color: range(count) }]),
          "svg",
        )
      )
        .toString()
        .match(/<path/g)!.length;
    expect(await size(50)).toBe(await size(2));
  });

  test("an LTeX stands at its true size, and is pixels only with a render_density", async () => {
    const tex = { type: "tex", contents: "\\rule{50bp}{20bp}" };
    const spec = (more) => ({ type: "Figure", blocks: [{ type: "LTeX", tex, ...more }] });
    const [box] = (await service.compile(spec({ scale: 2, rotation: "90deg", padding: [1, 2, 3, 4] })))
      .blocks;
    expect([box.width, box.height]).toEqual([expect.closeTo(43, 1), expect.closeTo(107, 1)]);
    expect(String(await service.render(spec({}), "svg"))).not.toContain("<image");
    expect(String(await service.render(spec({ render_density: 3 }), "svg"))).toContain("<image");
  });

  test("linked axes share limits, and a data aspect has equal units", async () => {
    const blocks = [
      [0, 1],
      [5, 10],
    ].map((x, at) => ({
      type: "Axis",
      at: [at + 1, 1],
      aspect: "data",
      plots: [{ type: "lines", x, y: [0, 4] }],
    }));
    const [first, second] = (await service.compile({ type: "Figure", blocks, linkxaxes: true })).blocks;
    expect([first.limits.slice(0, 2), second.limits.slice(0, 2)]).toEqual([
      [-0.5, 10.5],
      [-0.5, 10.5],
    ]);
    expect(first.width / first.height).toBeCloseTo(2.5, 3);
  });

  test("crowded ticks are thinned or turned, and what cannot fit grows the figure with a warning", async () => {
    const words = ["January", "February", "September", "November", "December"];
    for (const axis of [{ limits: [100000, 100005, 0, 1] }, { xticks: [[1, 3, 5, 7, 9], words] }])
      expect(await service.compile(figure(axis))).toMatchObject({ width: 240, warnings: [] });
    const grown = await service.compile(figure({ title: words.join(" and ") }));
    expect(grown.width).toBeGreaterThan(240);
    expect(grown.warnings).toMatchObject([{ pointer: "/size" }]);
  });

  test.each([
    [
      {
        type: "mesh",
        vertices: [
          [0, 0],
          [1, 0],
          [0, 1],
        ],
        positions: [[5, 5]],
        faces: [[1, 2, 3]],
      },
      "positions",
    ],
    [
      {
        type: "graphplot",
        y: [1, 2],
        layout: [
          [0, 0],
          [1, 1],
        ],
      },
      "layout",
    ],
    [{ type: "scatter", y: [1, 2, 3, 4], marker: ["#[word]", "dimond", "X", "$a$"] }, "marker/1"],
    [{ type: "graphplot", nodes: 1, node_marker: "Rect" }, "node_marker"],
  ])("warns of what is not drawn as it was meant: %j", async (plot, field) => {
    const { warnings } = await service.compile({ ...bare([plot]), language: "typst" });
    expect(warnings).toMatchObject([{ pointer: `/blocks/0/plots/0/${field}` }]);
  });

  test("a text plot is written as in Makie", async () => {
    const hashOf = async (plot) => (await service.compile(bare([{ position: [1, 1], ...plot }]))).hash;
    expect(await hashOf({ type: "text", text: "a" })).toBe(await hashOf({ type: "teximg", tex: "a" }));
    expect(await service.problem(bare([{ type: "text", position: [1, 1] }]))).toMatchObject({
      status: 400,
      first: { pointer: "/blocks/0/plots/0/tex" },
    });
  });

  const heat = (at, most) => ({ type: "Axis", at, plots: [{ type: "heatmap", z: [[0, most]] }] });
  const grid = (at, ...blocks) => ({ type: "GridLayout", at, blocks });
  const bar = (at, vertical = true) => ({ type: "Colorbar", at, vertical });

  test.each([
    ["a grid in its row", [heat([1, 1], 1), grid([2, 1], heat([1, 1], 7)), bar([2, 2])]],
    ["the grid's near end", [grid([1, 2], heat([1, 2], 1), heat([1, 1], 7)), bar([1, 1])]],
    ["the grid's half beside it", [grid([[1, 2], 1], heat([1, 1], 1), heat([2, 1], 7)), bar([2, 2])]],
    ["the axis above it", [grid([1, 1], heat([1, 2], 1)), grid([1, 2], heat([1, 1], 7)), bar([2, 2], false)]],
    ["the grid round its own", [heat([1, 1], 1), heat([2, 1], 7), grid([2, 2], bar([1, 1]))]],
    ["the one before it", [heat([1, 3], 1), heat([1, 1], 7), bar([1, 2])]],
  ])("a Colorbar takes the nearest scale: %s", async (_, blocks) => {
    const last = (await service.compile({ type: "Figure", blocks })).blocks.at(-1);
    expect((last.blocks?.[0] ?? last).limits).toEqual([0, 7]);
  });

  const PLOTS = (values) => [
    ...["lines", "scatter", "barplot", "hexbin", "poly"].map((type) => ({ type, x: values, y: values })),
    ...["band", "errorbars", "tricontourf"].map((type) => ({
      type,
      x: values,
      y: values,
      z: values.map((each) => each && each / 2),
    })),
    ...["heatmap", "image"].map((type) => ({
      type,
      z: values.map(() => values),
      x: type === "image" ? [1, 2] : undefined,
      y: type === "image" ? [1, 2] : undefined,
    })),
    { type: "hist", x: values },
    { type: "poly", points: [[]] },
    { type: "mesh", x: values, y: values, faces: values.length ? [[1, 2, 3]] : [], color: values },
    {
      type: "graphplot",
      x: values,
      y: values,
      edges: values.length
        ? [
            [1, 2],
            [1, 1],
          ]
        : [],
      directed: true,
    },
  ];

  test.each([[[]], [[3, 3, 3]], [[null, null, null]], [[1e-200, null, 1e200]]])(
    "every plot draws a sensible axis for %j",
    async (values) => {
      const blocks = ["identity", "log10"].flatMap((yscale, row) =>
        PLOTS(values).map((plot, column) => ({
          type: "Axis",
          at: [row + 1, column + 1],
          yscale,
          plots: [plot],
        })),
      );
      const spec = {
        type: "Figure",
        size: [3000, 400],
        blocks: [...blocks, { type: "Colorbar", at: [1, blocks.length / 2 + 1] }],
      };
      for (const { limits, width } of (await service.compile(spec)).blocks)
        expect([limits[0] < limits[1], !(limits[2] >= limits[3]), width > 0]).toEqual([true, true, true]);
      expect(String(await service.render(spec, "svg"))).not.toMatch(/[ "ML]-?(NaN|Infinity)/);
    },
  );

  test.each([
    [figure({ yscale: "log10", plots: [{ type: "lines", y: [1, -2] }] }), "/blocks/0/plots/0/y/1"],
    [
      figure({ xscale: "sqrt", plots: [{ type: "scatter", positions: [[-1, 2]] }] }),
      "/blocks/0/plots/0/positions/0/0",
    ],
    [figure({ plots: [{ type: "heatmap", z: [[1, 0]], colorscale: "log10" }] }), "/blocks/0/plots/0/z/0/1"],
    [
      figure({ plots: [{ type: "scatter", y: [1], color: 0, colorscale: "log10" }] }),
      "/blocks/0/plots/0/color",
    ],
    [
      figure({ xscale: "log10", plots: [{ type: "heatmap", x: [2, 1, 0], y: [1, 1, 1], z: [1, 2, 3] }] }),
      "/blocks/0/plots/0/x/2",
    ],
    [
      figure({ yscale: "log10", plots: [{ type: "barplot", y: [2, 3], fillto: [1, 0] }] }),
      "/blocks/0/plots/0/fillto/1",
    ],
    [figure({ ylabel: "$\\nosuch$" }), "/blocks/0/ylabel"],
    [
      figure({ axislegend: true, plots: [{ type: "lines", y: [1], label: "$\\nosuch$" }] }),
      "/blocks/0/plots/0/label",
    ],
    [figure({ xticks: [[1], ["$\\nosuch$"]] }), "/blocks/0/xticks/1/0"],
    [figure({}, { linkaxes: ["nobody"] }), "/linkaxes"],
  ])("a 422 names its place: %#", async (spec, pointer) => {
    expect(await service.problem(spec)).toMatchObject({ status: 422, first: { pointer } });
  });
});
