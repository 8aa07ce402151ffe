import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { bundledFontDir } from "../../../../workers/fonts.js";
import { temporaryDir } from "../../../support/folders.js";
import { expectInkInside, inkOf, tex } from "../../../support/ink.js";
import { difference, isRed, pdfText, pixelsOf, poppler, renderPixels } from "../../../support/pixels.js";
import { useService } from "../../../support/service.js";
import { missing, plainLatex, texBoxes } from "../../../support/tools.js";

const r = String.raw;
const article = (body, preamble = "") => r`\documentclass{article}\pagestyle{empty}${preamble}
\begin{document}
${body}
\end{document}`;

const HARD_PAGE = r`\documentclass[tikz,border=2pt]{standalone}
\usepackage{pgfplots}\pgfplotsset{compat=1.16}\usetikzlibrary{patterns,fadings}
\begin{document}\begin{tikzpicture}
\shade[ball color=blue] (0,0) circle (1);
\fill[pattern=north east lines,pattern color=red] (1.2,-1) rectangle (3,1);
\begin{scope}[blend group=multiply]\fill[yellow] (4.2,0) circle (1);\fill[cyan] (5,0) circle (1);\end{scope}
\fill[green!50!black,path fading=east] (6.2,-1) rectangle (8,1);
\begin{axis}[at={(0,-5cm)},width=7cm,height=5cm,hide axis]\addplot3[surf,shader=interp,samples=8]{x*y};\end{axis}
\end{tikzpicture}\end{document}`;

describe.skipIf(missing("pdflatex", "xelatex", "lualatex", "pdftoppm", "gs"))("TeX", () => {
  const templates = temporaryDir();
  mkdirSync(join(templates, "lab"));
  writeFileSync(
    join(templates, "lab/house.tex"),
    "\uFEFF% The house style.\r\n\\newcommand\\house{Ours}\r\n",
  );
  const service = useService({ FIGTEX_TEMPLATES_DIR: templates });
  afterAll(() => rmSync(templates, { recursive: true }));
  const textOf = async (document, query = {}) => pdfText(await service.render(document, "pdf", query));

  test.each(["png", "svg", "pdf"])(
    "a shading, a pattern, a blend, a fading and a mesh come out as Poppler has them, in %s",
    async (format) => {
      const theirs = await pixelsOf(plainLatex(HARD_PAGE).pdf, "pdf", 3);
      const ours = await renderPixels(service, tex(HARD_PAGE, { crop: false }), format, 3);
      expect(Math.abs(ours.width - theirs.width) + Math.abs(ours.height - theirs.height)).toBeLessThanOrEqual(
        2,
      );
      expect(await difference(ours, theirs, 3)).toBeLessThan(0.01);
    },
  );

  test("a complete document is trimmed to its exact ink, unless crop is off", async () => {
    const source = article(r`\rule{20.3bp}{7.7bp}`);
    expect(await service.compile(tex(source))).toMatchObject({
      width: expect.closeTo(20.3, 0.8),
      height: expect.closeTo(7.7, 0.8),
      depth: 0,
    });
    expect((await service.compile(tex(source, { crop: false }))).height).toBeGreaterThan(700);
  });

  test("white text is ink, and a white ground is not", async () => {
    const colored = (body) => service.compile(tex(article(body, r`\usepackage{xcolor}`)));
    expect((await colored(r`\fboxsep20pt\colorbox{white}{\rule{9bp}{9bp}}`)).width).toBeCloseTo(9, 0);
    expect((await colored(r`\rule{9bp}{9bp}\hspace{40bp}\textcolor{white}{on dark}`)).width).toBeGreaterThan(
      70,
    );
  });

  test("every page has its size, and comes by itself", async () => {
    const document = tex(article(r`one\newpage\rule{50bp}{30bp}two\newpage three`));
    const handle = await service.compile(document);
    expect(handle.pages).toBe(3);
    expect(handle.page_sizes[1].height).toBeCloseTo(30, 0);
    expect(await textOf(document, { page: 1 })).toBe("two");
    expect(await textOf({ ...document, page: 2 })).toBe("three");
    expect((await textOf(document)).split(/\s+/)).toEqual(["one", "two", "three"]);
    for (const [input, path] of [
      [{ ...document, page: 3 }, "/v1/documents"],
      [document, "/v1/render.png?page=3"],
    ]) {
      expect(await service.problem(input, path)).toMatchObject({
        status: 422,
        detail: expect.stringContaining("3 pages"),
      });
    }
  });

  describe.each(["pdflatex", "xelatex", "lualatex"])("%s", (engine) => {
    test("sets a fragment in its box, and again from a process that was started ahead", async () => {
      const fragments = [1, 2, 3].map((number) => r`\begingroup$[x_${number}]$\endgroup`);
      const boxes = texBoxes(fragments);
      for (const [index, fragment] of fragments.entries()) {
        const handle = await service.compile(tex(fragment, { engine }));
        expect(handle).toMatchObject({
          engine,
          width: expect.closeTo(boxes[index].width, 1),
          depth: expect.closeTo(boxes[index].depth, 1),
        });
      }
      await expectInkInside(service, tex(fragments[0], { engine }));
    });

    test("runs the passes that references need, and warns of one that has no target", async () => {
      const document = tex(article("See \\ref{s}\n\\ref{none}.\\section{A}\\label{s}"), { engine });
      expect(await textOf(document)).toMatch(/See 1 \?\?/);
      expect((await service.compile(document)).warnings).toEqual([
        expect.objectContaining({ line: 4, message: expect.stringContaining("none") }),
      ]);
    });

    test("reports an error on its line", async () => {
      expect((await service.problem(tex("a\n\\nope", { engine }))).first).toMatchObject({
        line: 2,
        message: r`Undefined control sequence \nope`,
      });
    });
  });

  test("a document written for another driver, encoding and build keeps its picture", async () => {
    const document = tex(r`\documentclass[dvipdfmx]{article}\pagestyle{empty}
      \def\pgfsysdriver{pgfsys-dvisvgm.def}\usepackage[latin1]{inputenc}
      \usepackage{tikz}\usetikzlibrary{external}\tikzexternalize
      \begin{document}
      \begin{tikzpicture}\fill[red] (0,0) rectangle (72bp,9bp) node[black,above]{Maß};
      \draw plot function{x};\end{tikzpicture}
      \end{document}`);
    const { left, right } = await inkOf(service, document, { test: isRed });
    expect(Math.abs(right - left - 72)).toBeLessThan(0.3);
    expect(await textOf(document)).toContain("Maß");
    expect((await service.compile(document)).warnings[0].hint).toContain("gnuplot");
  });

  test("remembered pictures get their second pass", async () => {
    const document = tex(
      r`\tikz[remember picture]\coordinate(a);\hspace{40bp}\tikz[remember picture,overlay]\fill[red](a)rectangle+(4bp,4bp);x`,
    );
    expect((await inkOf(service, document, { test: isRed })).left).toBeCloseTo(0, 0);
  });

  describe.each(["auto", "lualatex"])("other scripts, on %s,", (engine) => {
    test("come from installed fonts", async () => {
      const label = "Сила 电流 전류 Ταχύτητα ($\\mu$A)";
      expect((await textOf(tex(label, { engine }))).normalize().replace(/\s/g, "")).toContain(
        "Сила电流전류Ταχύτητα",
      );
    });

    test("are a 422 where no font has the character", async () => {
      expect(await service.problem(tex("a\n\u{10FFFD}", { engine }))).toMatchObject({
        code: "missing_glyph",
        detail: expect.stringContaining("U+10FFFD"),
        first: { line: 2 },
      });
    });
  });

  test("a complete document gets Unicode too", async () => {
    expect(await textOf(tex(article("β ≤ 2")))).toMatch(/^β ?≤ ?2$/);
    expect(await textOf(tex(article("Сила")))).toBe("Сила");
  });

  test("Lua and graph drawing go to lualatex", async () => {
    expect(await textOf(tex(r`\directlua{tex.print(6*7)}`))).toBe("42");
    expect(await service.compile(r`\tikz\graph[tree layout]{a -> {b, c}};`)).toMatchObject({
      engine: "lualatex",
    });
  });

  test("files serve inputs, packages, tables and pictures, also by hash", async () => {
    const square = await service.compile({
      type: "svg",
      contents:
        '<svg xmlns="http://www.w3.org/2000/svg" width="20pt" height="10pt"><rect width="100%" height="100%" fill="red"/></svg>',
    });
    const document = tex(
      r`\input{parts/a} \mine\includegraphics{square.pdf}\includegraphics{dot.eps}
      \pgfplotstabletypeset[col sep=comma]{data.csv}`,
      {
        preamble: r`\usepackage{mine}`,
        files: {
          "parts/a.tex": {
            contents: Buffer.from("\uFEFFGröße\r\n", "utf16le").toString("base64"),
            encoding: "base64",
          },
          "mine.sty": { contents: r`\newcommand\mine{styled}` },
          "data.csv": { contents: "n\n731\n" },
          "square.pdf": { hash: square.hash },
          "dot.eps": { contents: "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 5 5\n0 0 5 5 rectfill\n" },
        },
      },
    );
    expect(await textOf(document)).toMatch(/(?=[^]*Größe)(?=[^]*styled)(?=[^]*731)/);
    const { left, right } = await inkOf(service, document, { test: isRed });
    expect(right - left).toBeCloseTo(20, 0);
    const lost = tex("x", { files: { "a.pdf": { hash: "0".repeat(64) } } });
    expect(await service.problem(lost)).toMatchObject({
      code: "unknown_hash",
      first: { pointer: "/files/a.pdf" },
    });
  });

  test("a font in files is used", async () => {
    const font = {
      contents: readFileSync(join(bundledFontDir(), "DejaVuSerif-Bold.ttf")).toString("base64"),
      encoding: "base64",
    };
    const document = tex("abc", {
      preamble: r`\usepackage{fontspec}\setmainfont{own.ttf}`,
      files: { "own.ttf": font },
    });
    expect(poppler("pdffonts", ["-"], await service.render(document, "pdf")).toString()).toContain(
      "DejaVuSerif-Bold",
    );
  });

  test("a bibliography in files is set", async () => {
    const document = tex(article(r`See \cite{k}.\bibliographystyle{plain}\bibliography{refs}`), {
      files: {
        "refs.bib": { contents: "@book{k, author={A. Writer}, title={Boxes}, publisher={P}, year=1984}" },
      },
    });
    expect(await textOf(document)).toMatch(/See \[1\][^]*Writer/);
  });

  test("the operator's templates are there by name", async () => {
    expect(await textOf(tex(r`\house`, { template: "house" }))).toBe("Ours");
  });

  test("a preamble in frequent use gets warm processes, within the pool's bound", async () => {
    const { runtime, config } = service.running();
    for (let number = 0; number < config.worker.warmProcesses + 2; number++) {
      await service.compile(tex(r`\n`, { preamble: r`\newcommand\n{${number}}` }));
    }
    expect(runtime.worker!.processCounts().tex).toBe(config.worker.warmProcesses);
  });

  test("the log is TeX's, without the server's paths", async () => {
    const { links } = await service.compile(tex(article(r`\typeout{my note}x`)));
    const log = await (await service.request(`${links.self}/log`)).text();
    expect(log).toMatch(/This is pdfTeX[^]*article\.cls[^]*my note/);
    expect(log).not.toMatch(/\/(usr|var|tmp|job|etc)\//);
  });
});
