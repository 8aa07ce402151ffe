/** Real exports of seven plotting tools, each with the same three formulas in its text. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";

const [TITLE, X, Y] = ["Decay $\\alpha$", "Time $\\tau$ (s)", "$\\beta^2$"];
const [xs, ys] = [
  [0, 1, 2, 3, 4],
  [8, 4.9, 2.9, 1.8, 1.1],
];
const points = xs.map((x, index) => ({ x, y: ys[index] }));

const run = (program, args, input) => execFileSync(program, args, { input, stdio: "pipe" }).toString();

async function inPage(newPage, scripts, draw) {
  const page = await newPage({ offline: true });
  await page.setContent("<div id='chart'></div>");
  for (const script of scripts) await page.addScriptTag({ path: join("node_modules", script) });
  const svg = await page.evaluate(draw, { TITLE, X, Y, xs, ys, points });
  await page.close();
  return svg;
}

export function matplotlib({ parseMath }) {
  const script = `import sys, matplotlib
matplotlib.use("svg")
import matplotlib.pyplot as plt
plt.rcParams.update({"svg.fonttype": "none", "text.parse_math": ${parseMath ? "True" : "False"}})
figure, axes = plt.subplots(figsize=(4, 3), layout="constrained")
axes.plot(${JSON.stringify(xs)}, ${JSON.stringify(ys)})
axes.set(title=r"${TITLE}", xlabel=r"${X}", ylabel=r"${Y}")
figure.savefig(sys.stdout, format="svg", metadata={"Date": None, "Creator": None})`;
  return run("/usr/bin/python3", ["-"], script);
}

export const EXPORTS = {
  async Vega() {
    const [{ parse, View }, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
    const axis = (field, title) => ({ field, title, type: "quantitative" });
    const encoding = { x: axis("x", X), y: axis("y", Y) };
    const { spec } = compile({ title: TITLE, data: { values: points }, mark: "line", encoding });
    return new View(parse(spec), { renderer: "none" }).toSVG();
  },

  async ECharts() {
    const { init } = await import("echarts");
    const chart = init(null, null, { renderer: "svg", ssr: true, width: 420, height: 300 });
    chart.setOption({
      animation: false,
      title: { text: TITLE },
      xAxis: { name: X, nameLocation: "middle", nameGap: 30 },
      yAxis: { name: Y, nameLocation: "middle", nameGap: 30 },
      series: [{ type: "line", data: points.map(({ x, y }) => [x, y]) }],
    });
    const svg = chart.renderToSVGString();
    chart.dispose();
    return svg;
  },

  Plotly: (newPage) =>
    inPage(newPage, ["plotly.js-dist-min/plotly.min.js"], async (given) => {
      const [title, x, y] = [given.TITLE, given.X, given.Y].map((text) => ({ text }));
      const layout = { title, xaxis: { title: x }, yaxis: { title: y } };
      const figure = { data: [{ x: given.xs, y: given.ys }], layout };
      const url = await Plotly.toImage(figure, { format: "svg", width: 420, height: 340 });
      return decodeURIComponent(url.slice(url.indexOf(",") + 1));
    }),

  "Observable Plot": (newPage) =>
    inPage(newPage, ["d3/dist/d3.min.js", "@observablehq/plot/dist/plot.umd.min.js"], (given) => {
      const title = Plot.text([given.TITLE], { frameAnchor: "top", stroke: "white", fill: "black" });
      const marks = [Plot.line(given.points, { x: "x", y: "y" }), title];
      const chart = Plot.plot({ x: { label: given.X }, y: { label: given.Y }, marks });
      return new XMLSerializer().serializeToString(chart);
    }),

  matplotlib: () => matplotlib({ parseMath: false }),

  gnuplot: () =>
    run(
      "gnuplot",
      [],
      `set terminal svg size 420,300 noenhanced; set title '${TITLE}'; set xlabel '${X}'; set ylabel '${Y}'
      plot [0:4] 8 * exp(-x / 2) notitle`,
    ),

  Graphviz() {
    const [title, x, y] = [TITLE, X, Y].map((text) => JSON.stringify(text));
    return run("dot", ["-Tsvg"], `digraph { a [label=${title}]; b [label=${x}]; a -> b [label=${y}] }`);
  },
};
