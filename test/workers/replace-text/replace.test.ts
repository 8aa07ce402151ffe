import { describe, expect, test } from "vitest";
import {
  colorAt,
  extent,
  isBlack,
  isBlue,
  isRed,
  pdfText,
  poppler,
  renderPixels,
} from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing, texBoxes } from "../../support/tools.js";

const FORMATS = ["png", "svg", "pdf"];
/** 48 by 24 pt at the font size of `svg`, whose units are pt. */
const BLOCK = "$\\rule{48bp}{24bp}$";

const svg = (body) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="200pt" height="100pt" viewBox="0 0 200 100" font-size="12">${body}</svg>`;
const text = (content, attributes = "") => `<text x="20" y="50" ${attributes}>${content}</text>`;
const overlay = (body, fields = {}) => ({
  type: "Overlay",
  base: { type: "svg", contents: svg(body) },
  replace_text: true,
  ...fields,
});

describe.skipIf(missing("pdflatex", "pdftotext"))("replace_text", () => {
  const service = useService();
  const words = async (document) => pdfText(await service.render(document, "pdf")).replace(/\s+/g, " ");
  const inEveryFormat = async (document, check) => {
    for (const format of FORMATS) check(await renderPixels(service, document, format, 2), format);
  };
  const near = (edges) =>
    Object.fromEntries(Object.entries(edges).map(([k, v]) => [k, expect.closeTo(v, -0.2)]));

  test("a label has TeX's own box, with its baseline where the text's was", async () => {
    const [plain, bold] = texBoxes(["Mass $m_1$", "\\textbf{\\boldmath Mass $m_1$}"]);
    const body = text("Mass $m_1$") + text("Mass \\(m_1\\)", 'font-weight="bold" font-size="24"');
    const { placements } = await service.compile(overlay(body));
    expect(placements[0]).toMatchObject({ x: 20, width: expect.closeTo(plain.width, 1) });
    expect(placements[0].y).toBeCloseTo(50 - plain.height, 0);
    expect(placements[1].width).toBeCloseTo(2 * bold.width, 1);
  });

  test("spacing that a label cannot keep is a warning, unless it is slight", async () => {
    const said = async (...attributes) =>
      (await service.compile(overlay(attributes.map((each) => text("$x$", each)).join("")))).warnings.map(
        ({ message }) => message,
      );
    // In DejaVu Sans Mono each character is 0.602 em wide.
    expect(await said('letter-spacing="0px"', 'font-family="monospace" textLength="22"')).toEqual([]);
    expect(await said('letter-spacing="3"', 'style="letter-spacing: .2em" textLength="100"')).toEqual([
      expect.stringMatching(/letter-spacing of the text "\$x\$" and 1 more/),
      expect.stringContaining("textLength"),
    ]);
  });

  test("a clip of four straight steps that is no rectangle cuts its label", async () => {
    const clip = '<clipPath id="c"><path d="M0 0H100V100H90V90z"/></clipPath>';
    await inEveryFormat(overlay(clip + text(BLOCK, 'clip-path="url(#c)"')), (pixels, format) =>
      // The diagonal meets the block's top edge at x = 26.
      expect(extent(pixels, 2)!.left, format).toBeGreaterThan(25),
    );
  });

  test("labels are vector, in TeX's fonts, and amounts stay live text", async () => {
    const document = overlay(text("$\\alpha$") + '<text y="80">$20 to $40</text>');
    const [pdf, markup] = [await service.render(document, "pdf"), `${await service.render(document, "svg")}`];
    expect(poppler("pdffonts", ["-"], pdf).toString()).toContain("LMMathItalic12");
    expect(markup).not.toContain("<image");
    expect(markup.match(/<text.*?<\/text>/g)).toEqual([expect.stringContaining(">$20 to $40<")]);
  });

  test.each([
    ["all", "a\\b {c} ~d ^e_f #1 50% &amp; $5 -- &lt;&lt;", "a\\b {c} ~d ^e_f #1 50% & $5 -- <<"],
    [true, "{a} ~ 5% $x$", "{a} ~ 5% x"],
    [true, '$x$ <tspan fill="red">C:\\new {</tspan>', "x C:\\new {"],
    [true, "\\textbf{Big} $x$ 5\\%", "Big x 5%"],
    [true, '$\\al<tspan fill="red">pha$ bc</tspan>', "α bc"],
    [true, '<tspan x="20 26 32 50 60 70 80">$\\beta$</tspan>', "β"],
    [true, '<tspan x="20">$a +</tspan><tspan x="20" dy="14">b$</tspan>', "a+b"],
  ])("with %s, %s reads as typed", async (replace_text, content, expected) => {
    expect(await words(overlay(text(content), { replace_text }))).toBe(expected);
  });

  test("runs keep their colour, size and shift, and lines their own anchors", async () => {
    const runs = `${BLOCK}<tspan fill="red" font-size="6" dx="4" dy="-12">${BLOCK}</tspan>`;
    const second = `<tspan x="180" y="90" text-anchor="end" fill="blue">${BLOCK}</tspan>`;
    await inEveryFormat(overlay(text(runs + second)), (pixels) => {
      expect(extent(pixels, 2, isBlack)).toMatchObject(near({ left: 20, top: 26, right: 68, bottom: 50 }));
      expect(extent(pixels, 2, isRed)).toMatchObject(near({ left: 72, top: 26, right: 96, bottom: 38 }));
      expect(extent(pixels, 2, isBlue)).toMatchObject(near({ left: 132, top: 66, right: 180, bottom: 90 }));
    });
  });

  test("paint order holds both ways", async () => {
    const body = `<rect x="20" width="10" height="99" fill="blue"/>${text(BLOCK)}<rect x="50" width="10" height="99" fill="red"/>`;
    await inEveryFormat(overlay(body), (pixels) => {
      expect(isBlack(...colorAt(pixels, 50, 80))).toBe(true);
      expect(isRed(...colorAt(pixels, 110, 80))).toBe(true);
    });
  });

  test.each([
    ["a clip", '<clipPath id="c"><rect width="40" height="99"/></clipPath><g clip-path="url(#c)">', "</g>"],
    ["a mask", '<mask id="m"><rect width="40" height="99" fill="white"/></mask><g mask="url(#m)">', "</g>"],
    ["a viewport", '<svg width="40" height="99">', "</svg>"],
  ])("%s cuts the label, which can still be selected", async (_, open, close) => {
    const document = overlay(open + text(`${BLOCK} word`) + close);
    await inEveryFormat(document, (pixels) =>
      expect(extent(pixels, 2)).toMatchObject(near({ left: 20, right: 40 })),
    );
    expect(await words(document)).toBe("word");
  });

  test("opacities multiply, and a faded group fades as one", async () => {
    const alone = `<g opacity=".5">${text(BLOCK, 'fill-opacity=".5"')}</g>`;
    const boxed = `<g opacity=".5" transform="translate(90)"><rect width="99" height="99" fill="red"/>${text(BLOCK)}</g>`;
    await inEveryFormat(overlay(alone + boxed), (pixels) => {
      for (const value of colorAt(pixels, 80, 80)) expect(Math.abs(value - 191)).toBeLessThan(3);
      for (const value of colorAt(pixels, 260, 80)) expect(Math.abs(value - 128)).toBeLessThan(3);
    });
  });

  test("a gradient and a stroke paint the label as they did the text", async () => {
    const gradient =
      '<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>';
    await inEveryFormat(
      overlay(gradient + text(BLOCK, 'fill="url(#g)" stroke="black" stroke-width="4"')),
      (pixels) => {
        expect([isRed(...colorAt(pixels, 48, 80)), isBlue(...colorAt(pixels, 128, 80))]).toEqual([
          true,
          true,
        ]);
        expect(extent(pixels, 2, isBlack)).toMatchObject(near({ left: 18, right: 70 }));
      },
    );
  });

  test("`color` recolours black labels alone", async () => {
    const document = overlay(text(BLOCK) + text(BLOCK, 'dx="60" fill="blue"'));
    const pixels = await renderPixels(service, document, "png", 2, { color: "red" });
    expect([extent(pixels, 2, isRed).left, extent(pixels, 2, isBlue).left]).toEqual([20, 80]);
  });

  test.each([
    ["alone", ""],
    ["under a shape", '<rect x="185" y="30" width="5" height="5"/>'],
  ])("a label %s that comes out wider grows the canvas, or is clipped with a warning", async (_, over) => {
    const body = `<text x="180" y="50">${BLOCK}</text>${over}`;
    await inEveryFormat(overlay(body), (pixels) =>
      expect(extent(pixels, 2)).toMatchObject(near({ right: 228 })),
    );
    const clipped = await service.compile(overlay(body, { overflow: "clip" }));
    expect(clipped).toMatchObject({
      width: 200,
      warnings: [{ message: expect.stringContaining("is clipped") }],
    });
  });

  test("hidden text and text off the page are left alone; each use of a text is replaced", async () => {
    const unseen = `${text("$\\bad$", 'display="none"')}${text("$\\bad$", 'visibility="hidden"')}<text x="900">$a$</text>`;
    const used = `<defs>${text("$b$", 'id="t"')}</defs><use href="#t"/><use href="#t" x="50"/>`;
    const { width, placements } = await service.compile(overlay(unseen + used));
    expect([width, placements.map(({ x }) => x)]).toEqual([200, [20, 70]]);
  });

  test("text on a path stays, with a warning", async () => {
    const body = '<path id="p" d="M0 50H200"/><text><textPath href="#p">$x$</textPath></text>';
    const { warnings } = await service.compile(overlay(body));
    expect(warnings).toMatchObject([{ message: 'The text "$x$" stays as it was: it runs along a path.' }]);
  });

  test("the map form swaps texts and lines for any document, and names a key that is not there", async () => {
    const body = `${text("A")}<text x="90" y="20">stays<tspan x="90" dy="30">B</tspan><tspan x="90" dy="30">$too$</tspan></text>`;
    const replace_text = { A: "$\\alpha$", B: { type: "typst", contents: "typst" }, C: "c" };
    const document = overlay(body, { replace_text });
    expect((await words(document)).split(" ").sort()).toEqual(["$too$", "stays", "typst", "α"]);
    const { warnings, placements } = await service.compile(document);
    expect(warnings).toMatchObject([{ pointer: "/replace_text/C" }]);
    expect(placements.map(({ x }) => x)).toEqual([20, 90]);
  });

  test("a label that fails names its text, and on_error says what becomes of it", async () => {
    const body = text("$\\nosuch$", 'font-weight="bold"') + '<text y="80">$\\beta$</text>';
    const problem = await service.problem(overlay(body));
    expect(problem).toMatchObject({ status: 422, first: { pointer: "/replace_text" } });
    expect(problem.detail).toContain('"$\\nosuch$"');
    expect(await words(overlay(body, { on_error: "keep" }))).toMatch(/^(?=.*\$\\nosuch\$).*β/);
    expect(await words(overlay(body, { on_error: "skip" }))).toBe("β");
    const { warnings } = await service.compile(overlay(body, { on_error: "keep" }));
    expect(warnings).toMatchObject([{ message: expect.stringContaining("$\\nosuch$") }]);
  });

  test("plain text that no font has stays, with a warning", async () => {
    const { warnings } = await (
      await service.post("/v1/documents?wait=80", overlay(text("a \u{10fffd}"), { replace_text: "all" }))
    ).json();
    expect(warnings.map(({ message }) => message).join()).toContain("stays as it was");
  });

  test("the base may be a hash, cropped, or an overlay; its own labels come first", async () => {
    const base = {
      type: "svg",
      contents: svg(`<rect x="10" y="10" width="5" height="80"/>${text("$\\hspace{99bp}x$")}`),
    };
    const { hash } = await service.compile(base);
    const labels = [{ tex: "own", position: [150, 20], align: ["left", "top"] }];
    const first = await service.compile({ type: "Overlay", base: { hash }, replace_text: true, labels });
    expect(first.placements.map(({ x }) => x)).toEqual([150, 20]);
    const nested = await service.compile({
      type: "Overlay",
      base: { type: "Overlay", base, labels },
      replace_text: true,
    });
    expect(nested.placements).toEqual(first.placements.slice(1));
    const cropped = { type: "Overlay", base: { ...base, crop: true }, replace_text: true };
    const pixels = await renderPixels(service, cropped, "png", 2);
    expect(extent(pixels, 2).right).toBeGreaterThan(10 + 99 + 4);
  });

  test("a base with no text to replace says so", async () => {
    const problem = await service.problem({ type: "Overlay", base: "$x$", replace_text: true });
    expect(problem).toMatchObject({ status: 422, detail: expect.stringContaining("not an SVG") });
    const { warnings } = await service.compile(overlay('<rect width="5" height="5"/>'));
    expect(warnings).toMatchObject([{ hint: expect.stringContaining("svg.fonttype") }]);
  });

  test("the template and the engine are part of the document, whose normal form is stable", async () => {
    const fields = { template: "times", preamble: "\\newcommand\\own{y}" };
    const { hash, links } = await service.compile(overlay(text("a $\\own$"), fields));
    const source = await (await service.request(`${links.self}/source`)).json();
    expect(source).toMatchObject({ engine: "pdflatex", template: expect.stringContaining("\\usepackage") });
    expect((await service.compile(source)).hash).toBe(hash);
    const [off, absent] = [false, undefined].map((replace_text) =>
      service.compile(overlay("", { replace_text })),
    );
    expect((await off).hash).toBe((await absent).hash);
    const wrong = await service.problem(overlay("", { template: "tims" }));
    expect(wrong).toMatchObject({ status: 400, first: { pointer: "/template" } });
  });

  test("MathJax sets the same plain text and styles", async () => {
    const body = text("a\\b {c} ~ -- 5%") + text("b $x$", 'dy="20" font-weight="bold" font-style="italic"');
    const document = overlay(body, { replace_text: "all", engine: "mathjax" });
    expect((await service.compile(document)).placements).toHaveLength(2);
    expect((await words(document)).replaceAll(" ", "")).toMatch(/^a\\b\{c\}[~∼˜]--5%b/);
  });

  test("a raw or multipart SVG with ?replace_text stands for the overlay", async () => {
    const body = text("$x$") + '<text y="80">A</text>';
    const form = new FormData();
    form.set("file", new Blob([svg(body)]), "chart.svg");
    for (const fields of [
      { replace_text: true },
      { replace_text: "all", on_error: "keep" },
      { replace_text: { A: "$y$" } },
    ]) {
      const { hash } = await service.compile(overlay(body, fields));
      const values = Object.entries(fields).map(([k, v]) => [
        k,
        typeof v === "object" ? JSON.stringify(v) : `${v}`,
      ]);
      const query = new URLSearchParams(values);
      const raw = await service.request(`/v1/render.pdf?${query}`, { method: "POST", body: svg(body) });
      expect(raw.headers.get("figtex-hash")).toBe(hash);
      const multipart = await service.request(`/v1/documents?${query}`, { method: "POST", body: form });
      expect((await multipart.json()).hash).toBe(hash);
    }
    const wrong = await service.request("/v1/documents?replace_text=every", {
      method: "POST",
      body: svg(body),
    });
    expect([wrong.status, (await wrong.json()).detail]).toEqual([400, expect.stringContaining('"all"')]);
  });
});
