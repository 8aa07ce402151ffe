import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import sharp from "sharp";
import { describe, expect, onTestFinished, test } from "vitest";
import { contains, grow, intersection } from "../../../model/geometry.js";
import { useBrowser } from "../../support/browser.js";
import { extent, isBlack, isRed, pdfText, renderPixels } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing, texBoxes } from "../../support/tools.js";

const EXAMPLES = readdirSync("examples").filter((name) => /^vega-.*\.json$/.test(name));
const values = [
  { a: "$\\dfrac{\\alpha + \\beta + \\gamma}{2}$", b: 3 },
  { a: "$\\displaystyle\\sum_{i=1}^n x_i + y_i$", b: 5 },
];
const BARS = { mark: "bar", encoding: { y: { field: "a" }, x: { field: "b", type: "quantitative" } } };
const chart = (spec, fields = {}) => ({
  type: "VegaLite",
  spec: { data: { values }, ...BARS, ...spec },
  ...fields,
});

function expectApart({ placements, ...size }) {
  placements.forEach((box, index) => {
    expect(contains({ x: 0, y: 0, ...size }, box, 0.01)).toBe(true);
    expect(placements.slice(0, index).filter((other) => intersection(grow(box, -0.1), other))).toEqual([]);
  });
}

describe.skipIf(missing("pdflatex", "pdftotext"))("VegaLite", () => {
  const service = useService();
  const words = async (document) => pdfText(await service.render(document, "pdf"));

  test.each(EXAMPLES)("%s has no warning, no overlap and no TeX left", async (name) => {
    const document = JSON.parse(readFileSync(`examples/${name}`, "utf8"));
    const handle = await service.compile(document);
    expect(handle).toMatchObject({ type: "VegaLite", warnings: [] });
    expect(handle.placements.length).toBeGreaterThan(3);
    expectApart(handle);
    expect(await words(document)).not.toMatch(/[$\\…]/);
  });

  describe.skipIf(missing("chromium"))("in Chromium", () => {
    const newPage = useBrowser();

    test("plain text fits the room that it was given, whatever the browser's sans-serif is", async () => {
      const color = { field: "b", title: "A rather long title over a legend" };
      const page = await newPage();
      await page.setContent(`${await service.render(chart({ encoding: { color } }), "svg")}`);
      const whole = (await page.locator("svg").first().boundingBox())!;
      const title = (await page.locator("text", { hasText: color.title }).boundingBox())!;
      expect(contains(whole, title)).toBe(true);
    });
  });

  test("tall and wide labels get their room in titles, axes, legends and headers", async () => {
    const a = { field: "a", title: values[0].a };
    const title = { text: values.map((row) => row.a), subtitle: values[1].a };
    const encoding = { x: { ...a, axis: { labelAngle: 0 } }, y: a, color: a, column: a };
    const handle = await service.compile(chart({ title, mark: "point", encoding }));
    expect(handle).toMatchObject({ warnings: [], placements: { length: 17 } });
    expectApart(handle);
  });

  test("the chart is as much wider as its label is, by TeX's measure, and nothing is cut short", async () => {
    const labels = ["$x$", `$${"x + ".repeat(30)}z$`];
    const documents = labels.map((a) => chart({ data: { values: [{ a, b: 1 }] } }));
    const [short, long] = await Promise.all(documents.map(service.compile));
    const [from, to] = texBoxes(labels).map(({ width }) => (width * 10 * 0.75) / 12);
    expect(Math.abs(long.width - short.width - (to - from))).toBeLessThan(1);
    expectApart(long);
    expect(await words(documents[1])).toContain("z");
  });

  test("commands that look like JavaScript's escapes work in every title and order", async () => {
    const [xi, upsilon] = ["$\\xi$", "$\\upsilon$"];
    const rows = [xi, upsilon].map((a, b) => ({ a, b }));
    const a = { field: "a", title: xi, sort: [upsilon, xi] };
    const encoding = {
      x: a,
      y: { field: "b", aggregate: "mean", title: upsilon },
      color: a,
      row: a,
      tooltip: [a],
    };
    for (const mark of ["bar", "boxplot", "errorbar"]) {
      const y = mark === "bar" ? encoding.y : { field: "b", type: "quantitative", title: upsilon };
      const handle = await service.compile(
        chart({ data: { values: rows }, mark, encoding: { ...encoding, y } }),
      );
      expect(handle.placements.length).toBeGreaterThanOrEqual(8);
    }
  });

  test("a title's lines are typeset, and not its description", async () => {
    const lines = (await words(chart({ title: ["First $a$", "Second $b$"] }))).split("\n");
    expect(lines).toEqual(expect.arrayContaining(["First a", "Second b"]));
  });

  test("labels that a fixed size leaves no room for are warned of", async () => {
    const { warnings } = await service.compile(chart({ height: 20 }));
    expect(warnings).toMatchObject([{ message: 'The labels on the axis of "y" overlap.' }]);
  });

  test("commands count as TeX; amounts and paths do not; a limit still cuts plain text", async () => {
    const rows = ["\\textbf{bold}", "$20 to $40", "C:\\users", "w".repeat(40)].map((a) => ({ a, b: 1 }));
    const text = await words(chart({ data: { values: rows }, config: { axis: { labelLimit: 90 } } }));
    expect(text.split("\n")).toEqual(
      expect.arrayContaining(["bold", "$20 to $40", "C:\\users", expect.stringMatching(/^w+…$/)]),
    );
  });

  test("version 5 specs and Vega specs work, with their label transform", async () => {
    const v5 = chart({
      $schema: "https://vega.github.io/schema/vega-lite/v5.json",
      width: "container",
      height: 100,
      params: [{ name: "p", select: "interval" }],
    });
    expect(await service.compile(v5)).toMatchObject({ warnings: [], placements: { length: 2 } });
    const dots = {
      type: "symbol",
      name: "dots",
      from: { data: "d" },
      encode: { enter: { x: { value: 50 }, y: { value: 50 } } },
    };
    const names = {
      type: "text",
      from: { data: "dots" },
      encode: {
        enter: { text: { field: "datum.name" }, fontSize: { value: 12 }, href: { value: "page.html" } },
      },
      transform: [{ type: "label", size: [100, 100], avoidMarks: ["dots"] }],
    };
    const spec = {
      width: 100,
      height: 100,
      data: [{ name: "d", values: [{ name: "$\\pi$" }] }],
      marks: [dots, names],
    };
    for (const more of [{}, { $schema: "https://vega.github.io/schema/vega/v5.json" }])
      expect(await words({ type: "vega", spec: { ...spec, ...more } })).toBe("π");
  });

  test("data and images come from files", async () => {
    const red = await sharp({ create: { width: 8, height: 8, channels: 3, background: "red" } })
      .png()
      .toBuffer();
    const files = {
      "data/t.csv": 'a,b\n"$\\mu$, one",2\n',
      "t.json": '[{"a": "$\\\\nu$", "b": 1}]',
      "red.png": { contents: red.toString("base64"), encoding: "base64" },
    };
    expect(await words(chart({ data: { url: "data/t.csv" } }, { files }))).toMatch(/[µμ], one/);
    expect(await words(chart({ data: { url: "./t.json" } }, { files }))).toContain("ν");
    const image = chart(
      { mark: { type: "image", width: 20, height: 20 }, encoding: { url: { value: "red.png" } } },
      { files },
    );
    const { left, right } = extent(await renderPixels(service, image, "png", 2), 2, isRed);
    expect(right - left).toBeCloseTo(15, -0.3);
  });

  test("a URL or a path is a 422 that names it, and nothing is fetched", async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(`[${requests++}]`));
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    onTestFinished(() => void server.close());
    for (const url of [`http://127.0.0.1:${server.address().port}/d.json`, "package.json"]) {
      const problem = await service.problem(chart({ data: { url } }));
      expect(problem).toMatchObject({
        status: 422,
        detail: expect.stringContaining(url),
        first: { pointer: "/spec/data/url" },
      });
      const image = await service.problem(chart({ mark: "image", encoding: { url: { value: url } } }));
      expect(image.first.pointer).toBe("/spec/encoding/url/value");
    }
    expect(requests).toBe(0);
  });

  test("no code is generated, for expressions or for tables", () => {
    const document = chart({
      data: { url: "t.csv" },
      transform: [{ calculate: "'row' + datum.b * 2", as: "a" }],
    });
    const script = `const { compileVega } = await import("./dist/workers/vega/index.js");
      const settings = ${JSON.stringify({ fontDirs: [], limits: { pixels: 1e6, requestBytes: 1e6 } })};
      const input = ${JSON.stringify({ document, files: { "t.csv": "b\n21\n" } })};
      console.log((await compileVega(input, { settings })).pages[0].alt);`;
    const flags = ["--disallow-code-generation-from-strings", "--input-type=module"];
    expect(execFileSync(process.execPath, flags, { input: script }).toString()).toContain("row42");
  });

  test.each([
    [{ mark: "lin" }, 'Did you mean "line"', "/spec/mark"],
    [{ mark: undefined }, "has no mark", "/spec"],
    [{ transform: [{ calculate: "nosuch(1)", as: "b" }] }, "nosuch", "/spec"],
    [{ transform: [{ calculate: "datum.x.y.z", as: "b" }] }, "cannot be drawn", "/spec"],
    [{ data: { url: "data:,{" } }, "cannot be read", "/spec"],
    [{ title: "Bad $\\nosuch$" }, '"Bad $\\nosuch$"', "/spec/title"],
  ])("%j is a 422 that names the cause", async (spec, cause, pointer) => {
    const problem = await service.problem(chart(spec));
    expect(problem).toMatchObject({
      status: 422,
      detail: expect.stringContaining(cause),
      first: { pointer },
    });
  });

  test("with on_error keep, a label that fails stays as text", async () => {
    expect(await words(chart({ title: "$\\nosuch$" }, { on_error: "keep" }))).toContain("$\\nosuch$");
  });

  test("random numbers are the same every time, and the normal form is stable", async () => {
    const jitter = { transform: [{ calculate: "random()", as: "b" }] };
    const [first, second] = await Promise.all(
      ["one", "two"].map((name) => service.render(chart({ ...jitter, usermeta: { name } }), "png")),
    );
    expect(first.equals(second)).toBe(true);
    for (const replace_text of [true, false]) {
      const { hash, links } = await service.compile(chart({}, { replace_text }));
      expect((await service.compile(await (await service.request(`${links.self}/source`)).json())).hash).toBe(
        hash,
      );
    }
  });

  test("a chart is a base like any other, in its own px", async () => {
    const base = chart({ mark: { type: "bar", opacity: 0 }, config: { axis: { disable: true } } });
    const labels = [{ tex: "\\rule{8bp}{8bp}", position: [40, 20] }];
    const pixels = await renderPixels(service, { type: "Overlay", base, labels }, "png", 2);
    expect(extent(pixels, 2, isBlack)).toMatchObject({ x: 30, y: 15 });
  });
});
