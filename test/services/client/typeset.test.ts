/** `typeset` in Chromium. Where the chart's own letter H stood, by its pixels, a typeset H must stand. */
import { describe, expect, test } from "vitest";
import { useBrowser } from "../../support/browser.js";
import { decode, extent, isBlue, isRed } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";

const LIBRARIES = {
  d3: "node_modules/d3/dist/d3.min.js",
  plot: "node_modules/@observablehq/plot/dist/plot.umd.min.js",
  plotly: "node_modules/plotly.js-dist-min/plotly.min.js",
};

describe.skipIf(missing("chromium", "pdflatex"))("typeset", () => {
  const service = useService();
  const newPage = useBrowser();

  /** A page of another origin than the service's, as a front-end in development is. */
  async function open(html, ...libraries) {
    const page = await newPage({ viewport: { width: 400, height: 300 }, deviceScaleFactor: 2 });
    await page.goto(`${service.url().replace("127.0.0.1", "localhost")}/healthz`);
    await page.evaluate(
      (body) => (document.documentElement.innerHTML = `<body style="margin:0;background:#fff">${body}`),
      html,
    );
    for (const name of libraries) await page.addScriptTag({ path: LIBRARIES[name] });
    await page.evaluate(`import("${service.url()}/assets/client.js").then((figtex) => {
      const client = figtex.createClient({ url: "${service.url()}" });
      window.figtex = { ...figtex, client };
      window.typeset = (chart = document.body, options = {}) => figtex.typeset(chart, { client, ...options });
    })`);
    return page;
  }

  const svg = (body) =>
    `<svg width="400" height="300" font-family="DejaVu Sans" font-size="30" fill="red">${body}</svg>`;
  const inkOf = async (page, test = isRed) => extent(await decode(await page.screenshot()), 2, test)!;
  const near = (a, b, within = 1) => expect(Math.abs(a - b), `${a} against ${b}`).toBeLessThanOrEqual(within);

  // The side on which the baseline lies, and the edge or middle that the anchor holds.
  test.each([
    ['<text x="50" y="100">H</text>', "bottom", "left"],
    ['<text x="200" y="100" text-anchor="middle" dominant-baseline="central">H</text>', "bottom", "x"],
    ['<text x="50%" y="2em" dy="0.71em" dx="-9" text-anchor="end">H</text>', "bottom", "right"],
    ['<text x="50" y="100" style="dominant-baseline:hanging;font-size:2rem">H</text>', "bottom", "left"],
    ['<text x="50" y="100" alignment-baseline="middle">H</text>', "bottom", "left"],
    ['<text transform="translate(90 150) rotate(-90)" text-anchor="middle">H</text>', "right", "y"],
    [
      '<svg viewBox="0 0 100 75"><text x="20" y="30" font-size="8" style="translate:5px 9px">H</text></svg>',
      "bottom",
      "left",
    ],
    [
      '<text y="40" text-anchor="middle"><tspan x="200" fill="blue">wide line</tspan><tspan x="200" dy="2em">H</tspan></text>',
      "bottom",
      "x",
    ],
    [
      '<style>g, path { fill: none; stroke: blue }</style><text x="50" y="100">H<title>tip</title></text>',
      "bottom",
      "left",
    ],
  ])("keeps the baseline and anchor of %s", async (text, baseline, anchor) => {
    const page = await open(svg(text));
    const before = await inkOf(page);
    expect(await page.evaluate("typeset(document.body, { all: true })")).toEqual({ replaced: 1, failed: [] });
    const after = await inkOf(page);
    expect(after.count).not.toBe(before.count);
    near(after[baseline], before[baseline]);
    // The two fonts' side bearings differ by 0.07 em.
    near(after[anchor], before[anchor], "xy".includes(anchor) ? 1 : 3);
    near(after.bottom - after.top, before.bottom - before.top, 4);
  });

  test("leaves amounts and hidden text, keeps a text that fails, and asks once", async () => {
    const page = await open(
      svg(String.raw`<text y="30">$20 to $40</text><text y="70">$x^2$</text><text y="110">$\alpah$</text>
        <text y="150" display="none">$y$</text><text y="190">a $x<tspan font-weight="bold">^2$</tspan></text>
        <path id="p" d="M0 250h300"/><text><textPath href="#p">$z$</textPath></text>`),
    );
    const posts: string[] = [];
    page.on("request", (request) => request.method() === "POST" && posts.push(request.url()));
    const failed = await page.evaluate(
      "typeset().then(({ failed }) => failed.map(({ text, error }) => [text, error.code]))",
    );
    expect(failed).toEqual([
      ["$\\alpah$", "compile_error"],
      ["$z$", "invalid_document"],
    ]);
    expect(posts).toHaveLength(1);
    expect(await page.locator("text:visible").allTextContents()).toEqual(["$20 to $40", "$\\alpah$", "$z$"]);
    expect(
      await page.locator("[data-figtex]").evaluateAll((all) => all.map((each) => each.ariaLabel)),
    ).toEqual(["$x^2$", "a $x^2$"]);
  });

  test("takes the text's fill for default ink only, and gives each copy its own ids", async () => {
    const label = String.raw`$\frac{1}{2}\textcolor{blue}{x}$`;
    const page = await open(svg(`<text y="60">${label}</text><text y="160">${label}</text>`));
    await page.evaluate("typeset()");
    expect((await inkOf(page, isBlue)).left).toBeGreaterThanOrEqual((await inkOf(page)).right);
    expect(await inkOf(page, (r, _, b) => r < 100 && b < 100)).toBeUndefined();
    const ids = await page.locator("[id]").evaluateAll((all) => all.map(({ id }) => id));
    expect(new Set(ids).size).toBe(ids.length);
  });

  test("follows a D3 axis as it is updated, until told to stop", async () => {
    const page = await open(svg('<g transform="translate(0 100)"/>'), "d3");
    const shown = () => page.locator("[data-figtex]").evaluateAll((all) => all.map((each) => each.ariaLabel));
    await page.evaluate(`window.axis = (ticks, format) =>
        d3.select("svg > g").call(d3.axisBottom(d3.scaleLinear([0, 4], [50, 350])).tickValues(ticks).tickFormat(format));
      window.controller = new AbortController();
      axis([1, 2], (n) => "$10^" + n + "$");
      typeset(document.body, { watch: true, signal: controller.signal })`);
    expect(await shown()).toEqual(["$10^1$", "$10^2$"]);
    await page.evaluate(`void axis([1, 2, 3], (n) => (n === 1 ? "one" : "$e^" + n + "$"))`);
    await expect.poll(shown, { timeout: 60_000 }).toEqual(["$e^2$", "$e^3$"]);
    expect(await page.locator("text:visible").allTextContents()).toEqual(["one"]);
    await page.evaluate(`controller.abort(); void axis([1, 2, 3], () => "$e^2$")`);
    await page.evaluate("new Promise(requestAnimationFrame)");
    expect(await shown()).toEqual(["$e^2$", "$e^3$"]);
  });

  test("takes a selector or a D3 selection, and a client alone", async () => {
    const page = await open(svg('<text y="60">$x^2$</text>'), "d3");
    for (const chart of ['"svg"', 'd3.select("svg")'])
      expect(await page.evaluate(`figtex.typeset(${chart}, figtex.client)`)).toEqual({
        replaced: 1,
        failed: [],
      });
    await expect(page.evaluate('typeset("#none")')).rejects.toThrow("no chart");
  });

  test("sets a Plot that is not on the page yet", async () => {
    const page = await open("", "d3", "plot");
    await page.evaluate(`window.chart = (text) => Plot.plot({ width: 400, height: 280, x: { label: text },
      marks: [Plot.text([[1, 1]], { text: [text], fontSize: 30, fill: "red", stroke: "white" })] });
      document.body.append(chart("H"))`);
    const before = await inkOf(page);
    const replaced = await page.evaluate(String.raw`(async () => {
      const plot = chart("$\\mathrm{H}$");
      const { replaced } = await typeset(plot);
      const stillOff = plot.parentNode === null;
      document.body.replaceChildren(plot);
      return stillOff && replaced;
    })()`);
    expect(replaced).toBe(2);
    const after = await inkOf(page);
    near(after.bottom, before.bottom);
    near(after.x, before.x);
  });

  test("sets the HTML round a Plot on its baseline, and no other HTML", async () => {
    const page = await open(
      "<p>$x$</p><style>h2 { color: red; font: 30px DejaVu Sans }</style>",
      "d3",
      "plot",
    );
    await page.evaluate(String.raw`document.body.append(Plot.plot({ height: 80, title: "$\\mathrm{H}$ ", caption: "$\\alpah$",
      color: { legend: true, range: ["gray"] }, marks: [Plot.dot([1], { fill: () => "rate $k$" })] }));
      document.querySelector("h2").insertAdjacentHTML("beforeend", '<span style="color:blue">H</span>')`);
    const outcome =
      "typeset().then(({ replaced, failedCaptions = [] }) => [replaced, failedCaptions.map(({ text }) => text)])";
    for (const _ of ["first", "again"]) expect(await page.evaluate(outcome)).toEqual([2, ["$\\alpah$"]]);
    expect(await page.locator("[data-figtex]").allTextContents()).toEqual([" ", "rate "]);
    const [typeset, own] = [await inkOf(page), await inkOf(page, isBlue)];
    near(typeset.bottom, own.bottom);
    near(typeset.top, own.top, 2);
  });

  test("sets Plotly's titles, with the words round the dollars", async () => {
    const page = await open('<div id="chart"></div>', "plotly");
    const plot = (text) =>
      page.evaluate(`Plotly.react("chart", [{ y: [1, 2], line: { color: "gray" } }], { width: 400, height: 300,
        title: { text: ${JSON.stringify(text)}, font: { color: "red", size: 30 } } }).then(() => 0)`);
    await plot("H H<br>H H H");
    const before = await inkOf(page);
    await plot("H $\\mathrm{H}$<br>H <b>H</b> H");
    expect(await page.evaluate("typeset()")).toEqual({ replaced: 1, failed: [] });
    const after = await inkOf(page);
    near(after.bottom, before.bottom);
    near(after.x, before.x);
    near(after.right - after.left, before.right - before.left, 12);
  });
});
