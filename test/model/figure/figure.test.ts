import { expect, test } from "vitest";
import { normalise } from "../../../model/documents/index.js";
import { identify } from "../../../model/hash.js";
import { DEFAULT_LIMITS } from "../../../model/limits.js";

const environment: any = {
  limits: { ...DEFAULT_LIMITS, points: 100, labels: 10 },
  templates: { tex: { times: "\\usepackage{mathptmx}" }, typst: {} },
  defaultEngine: "auto",
  engines: new Set(["pdflatex", "xelatex", "typst"]),
};
const normal = (figure): any => normalise({ type: "Figure", ...figure }, environment);
const axis = (fields) => ({ blocks: [{ type: "Axis", ...fields }] });
const plot = (fields) => axis({ plots: [fields] });
const hash = (figure) => identify(normal(figure).document).hash;

test.each([
  [axis({ limits: [[0, 1], null] }), axis({ limits: [0, 1, null, null] })],
  [axis({ limits: [1, 0, null, null] }), axis({ xlims: [0, 1], xreversed: true })],
  [axis({ title: "", xlabelsize: 14, at: [[1, 1], ":"], halign: "center", width: "auto" }), axis({})],
  [axis({ xticks: [[1], ["a"]] }), axis({ xticks: { values: [1], labels: ["a"] } })],
  [axis({ hidespines: ["t"], legend: "rt" }), axis({ topspinevisible: false, axislegend: true })],
  [
    { ...axis({}), padding: 4, colsizes: ["Relative(0.5)"] },
    { ...axis({}), figure_padding: [4, 4, 4, 4], colsizes: ["50%"] },
  ],
  [
    plot({ type: "lines", y: [1, 2], color: ["red", 0.5] }),
    plot({ type: "Lines", y: [1, 2], color: "#ff000080" }),
  ],
  [plot({ type: "graphplot", edges: [[0, 1]] }), plot({ type: "graphplot", edges: [[1, 2]] })],
  [
    plot({ type: "teximg", tex: "a", position: [0, 0], fontsize: 14 }),
    plot({ type: "teximg", tex: "a", x: 0, y: 0 }),
  ],
  [{ engine: "typst" }, { language: "typst" }],
])("%j is %j, and its normal form stays as it is", (one, other) => {
  expect(hash(one)).toBe(hash(other));
  expect(hash(normal(one).document)).toBe(hash(one));
});

test("a label's size of 12 is kept where the figure's differs", () => {
  const label = { type: "teximg", tex: "a", position: [0, 0] };
  expect(hash(plot({ ...label, fontsize: 12 }))).not.toBe(hash(plot(label)));
});

test("bare strings and ticks take the figure's template and a resolved engine", () => {
  const { document, needs } = normal({
    ...axis({ title: "T" }),
    template: "times",
    preamble: "\\usepackage{fontspec}",
  });
  const expected = { engine: "xelatex", template: "\\usepackage{mathptmx}" };
  expect(document).toMatchObject({ ...expected, blocks: [{ title: expected }] });
  expect(needs).toEqual(["xelatex"]);
});

test.each([
  [plot({ type: "lines", x: [1, 2], y: [1] }), 400, "/blocks/0/plots/0/y"],
  [plot({ type: "scatter", y: [1, 2], markersize: [1] }), 400, "/blocks/0/plots/0/markersize"],
  [plot({ type: "scatter", y: [1], marker: "cirlce" }), 400, "/blocks/0/plots/0/marker"],
  [plot({ type: "heatmap", z: [[1, 2], [3]] }), 400, "/blocks/0/plots/0/z/1"],
  [plot({ type: "heatmap", z: [[1]], colormap: "virdis" }), 400, "/blocks/0/plots/0/colormap"],
  [
    plot({ type: "mesh", x: [0, 1, 0], y: [0, 0, 1], faces: [[1, 2, 4]] }),
    400,
    "/blocks/0/plots/0/faces/0/2",
  ],
  [plot({ type: "band", x: [1, 2], lower: [1], upper: 2 }), 400, "/blocks/0/plots/0/lower"],
  [axis({ yscale: "log10", limits: [null, null, 0, 1] }), 400, "/blocks/0/limits/2"],
  [axis({ xscale: "log10", xlims: [1e15, 1e15 + 0.125] }), 400, "/blocks/0/xlims/1"],
  [axis({ width: ".%" }), 400, "/blocks/0/width"],
  [plot({ type: "mesh", vertices: [], y: [], faces: [] }), 400, "/blocks/0/plots/0/vertices"],
  [axis({ xtickformat: "{:q}" }), 400, "/blocks/0/xtickformat"],
  [{ blocks: [{ type: "GridLayout", ...axis({ xlable: "x" }) }] }, 400, "/blocks/0/blocks/0/xlable"],
  [plot({ type: "heatmap", z: Array(11).fill(Array(10).fill(0)) }), 413, "/blocks/0/plots/0"],
  [axis({ xticks: [Array(12).fill(1), Array(12).fill("a")] }), 413, "/blocks/0/xticks/1/10"],
])("a fault is refused with its place: %#", (figure, status, pointer) => {
  expect(() => normal(figure)).toThrow(
    expect.objectContaining({ status, diagnostics: [expect.objectContaining({ pointer })] }),
  );
});
