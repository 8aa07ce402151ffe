import { rmSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import which from "which";
import { temporaryDir } from "../../support/folders.js";
import { extent, isRed, pdfText, renderPixels } from "../../support/pixels.js";
import { startProcess } from "../../support/processes.js";
import { clientOf } from "../../support/service.js";
import { TECTONIC_BIN, TECTONIC_BUNDLE, tectonicMissing } from "../../support/tectonic.js";
import { missing } from "../../support/tools.js";

const SQUARE = `<svg xmlns="http://www.w3.org/2000/svg" width="80pt" height="40pt"><rect width="20" height="20" fill="red"/></svg>`;
const PICTURE = String.raw`\tikz \fill[red] (0,0) rectangle (1in,0.5in);`;

/** A service that finds nothing on its PATH but these programs. */
function useBareService(programs: string[], variables = {}) {
  let home, running;
  beforeAll(async () => {
    home = temporaryDir();
    const path = process.env.PATH + delimiter + TECTONIC_BIN;
    for (const name of programs) {
      const found = which.sync(name, { nothrow: true, path });
      if (found) symlinkSync(found, join(home, name));
    }
    running = await startProcess(["serve"], variables, { PATH: home, HOME: home });
  });
  afterAll(async () => {
    await running?.stop();
    rmSync(home, { recursive: true, force: true });
  });
  return { ...clientOf(() => running.url), printed: (pattern) => running.printed(pattern) };
}

describe("with what npm installs and nothing else", () => {
  const service = useBareService([]);

  test("a label falls back on MathJax from the first request, with a warning", async () => {
    const handle = await service.compile(String.raw`Speed $\sqrt{x^2}$`);
    expect(handle.engine).toBe("mathjax");
    expect(handle.warnings).toMatchObject([{ message: /No TeX engine/, hint: /scripts\/setup/ }]);
    expect((await service.compile({ type: "tex", contents: "$x$", engine: "mathjax" })).warnings).toEqual([]);
  });

  test.skipIf(missing("pdftoppm"))("math and Typst go on an SVG, and then on the PDF of that", async () => {
    const labels = [
      { tex: "Alpha $x$", position: [0.7, 0.7], space: "relative" },
      { tex: { type: "typst", contents: "Beta $y$" }, position: [0.7, 0.3], space: "relative" },
    ];
    const pdf = await service.render(
      { type: "Overlay", base: { type: "svg", contents: SQUARE }, labels },
      "pdf",
    );
    expect(pdfText(pdf)).toMatch(/Alpha[^]*Beta/);
    const base = { type: "pdf", contents: pdf.toString("base64") };
    for (const format of ["svg", "pdf", "png", "webp", "jpg"]) {
      const pixels = await renderPixels(service, { type: "Overlay", base, labels }, format, 2);
      expect(extent(pixels, 2, isRed)!.right, format).toBeCloseTo(15, 0);
      expect(extent(pixels, 2)!.right, format).toBeGreaterThan(60);
    }
  });

  test.each([
    ["a picture", PICTURE, /texlive/],
    [
      "a complete document",
      { type: "tex", contents: "\\documentclass{article}\\begin{document}x\\end{document}" },
      /texlive/,
    ],
    ["lualatex", { type: "tex", contents: "x", engine: "lualatex" }, /texlive-luatex/],
    ["tectonic", { type: "tex", contents: "x", engine: "tectonic" }, /glibc|no bundle|Install tectonic/],
    ["EPS", { type: "eps", contents: "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n" }, /ghostscript/],
  ])("%s gets a 503 that says what to install", async (_, document, hint) => {
    const problem = await service.problem(document);
    expect(problem).toMatchObject({ status: 503, code: "engine_unavailable" });
    expect(problem.first.hint).toMatch(hint);
  });

  test("the start-up line and /v1/engines say what works, and why the rest does not", async () => {
    const [line] = await service.printed(/engines: .*sandbox: \w+/);
    expect(line).toMatch(
      /engines: mathjax 3\.[\d.]+, typst [\d.]+; off: pdflatex, lualatex, xelatex, tectonic, ghostscript/,
    );
    const { engines }: any = await (await service.request("/v1/engines")).json();
    expect(engines.filter(({ available }) => available).map(({ name }) => name)).toEqual([
      "mathjax",
      "typst",
    ]);
    for (const { hint } of engines.filter(({ available }) => !available))
      expect(hint).toMatch(/^[^/]+(\.\/scripts\/setup[^/]*)?$/);
  });
});

describe.skipIf(tectonicMissing)("with tectonic and no TeX Live", () => {
  const service = useBareService(["tectonic", "bwrap"], { FIGTEX_TECTONIC_BUNDLE: TECTONIC_BUNDLE });

  test("auto picks tectonic, for labels and for pictures", async () => {
    expect(await service.compile("$x^2$")).toMatchObject({ engine: "tectonic", warnings: [] });
    expect(await service.compile(PICTURE)).toMatchObject({
      engine: "tectonic",
      width: expect.closeTo(72, 0),
    });
    expect((await service.printed(/engines: .*; off/))[0]).toMatch(/tectonic \d+\.\d+/);
  }, 300_000);
});
