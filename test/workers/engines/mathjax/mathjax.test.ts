import { describe, expect, test } from "vitest";
import {
  difference,
  extent,
  isBlack,
  isBlue,
  isRed,
  pdfText,
  renderPixels,
} from "../../../support/pixels.js";
import { useService } from "../../../support/service.js";
import { missing, texBoxes } from "../../../support/tools.js";

const { raw } = String;
const service = useService();
const label = (contents, more = {}) => ({ type: "tex", engine: "mathjax", escape: true, contents, ...more });
const textOf = async (document) => pdfText(await service.render(document, "pdf")).normalize("NFC");
const size = async (document) => {
  const { width, height, depth } = await service.compile(document);
  return { width, height, depth };
};

describe.skipIf(missing("pdflatex", "pdftoppm"))("geometry", () => {
  test("boxes are near TeX's own", async () => {
    const labels = ["Energy in time", "$a+b=c$", raw`Rate $\alpha_i^2$ \textbf{bold}`, raw`$\sin(2\pi x_k)$`];
    for (const [index, box] of texBoxes(labels).entries()) {
      const { width, height, depth } = await size(label(labels[index]));
      expect(Math.abs(width / box.width - 1), labels[index]).toBeLessThan(0.06);
      expect(Math.abs(depth - box.depth), labels[index]).toBeLessThan(0.7);
      expect(Math.abs(height - depth - box.height), labels[index]).toBeLessThan(0.7);
    }
  });

  test("lengths are true, and fontsize scales them", async () => {
    expect(await size(label(raw`\rule{1in}{1em}`, { fontsize: 24 }))).toEqual({
      width: expect.closeTo(143.5, 0),
      height: expect.closeTo(23.91, 1),
      depth: 0,
    });
  });

  test.each(["", "$-y_j$", raw`$\frac{p}{q}$`, "g\ntwo"])("the baseline holds beside %j", async (other) => {
    const document = label(raw`${other} \textcolor{red}{H}`);
    const { height, depth } = await size(document);
    const { bottom } = extent(await renderPixels(service, document, "pdf", 10), 10, isRed)!;
    expect(Math.abs(bottom - (height - depth))).toBeLessThan(0.2);
  });

  test.each([raw`\emph{f}`, raw`$\rlap{WW}x$`, raw`$\smash{\int\limits_a^b}$`, raw`$\cancelto{0}{x}$`])(
    "the canvas covers the ink of %s",
    async (contents) => {
      const { width, height } = await size(label(contents));
      const ink = extent(await renderPixels(service, label(contents), "png", 10, { margin: 20 }), 10)!;
      expect(Math.min(ink.left, ink.top)).toBeGreaterThan(19.85);
      expect(Math.max(ink.right - width, ink.bottom - height)).toBeLessThan(20.15);
    },
  );

  test("crop leaves the ink alone", async () => {
    const document = label(raw`$\quad\boxed{x}\quad$`, { crop: true });
    const { width, height } = await size(document);
    const ink = extent(await renderPixels(service, document, "png", 10), 10)!;
    for (const gap of [ink.left, ink.top, width - ink.right, height - ink.bottom])
      expect(gap).toBeLessThan(0.15);
  });

  test("lines are TeX's distance apart, and wrap at line_width", async () => {
    const [one, two] = await Promise.all(["H", "H\nH"].map((contents) => size(label(contents))));
    expect(two.height - one.height).toBeCloseTo((14.5 * 72) / 72.27, 2);
    const wrapped = label("one two three four $x$ five six", { line_width: 60 });
    expect((await size(wrapped)).width).toBeLessThanOrEqual(60);
    expect((await textOf(wrapped)).split(/\n+/)).toEqual(["one two", "three four", "x five six"]);
  });

  test("modes and displays", async () => {
    const sum = raw`\sum_{i=1}^n i`;
    expect(await size(label(sum, { mode: "math" }))).toEqual(await size(label(`$${sum}$`)));
    expect(await size(label(sum, { mode: "display" }))).toEqual(await size(label(raw`\[${sum}\]`)));
    expect((await size(label(`$$${sum}$$`))).height).toBeGreaterThan(30);
    expect((await textOf(label(raw`$$a\tag{7}$$ $$b$$`))).match(/\(.\)/g)).toEqual(["(7)"]);
    const numbered = raw`So \begin{align}a&=b\\c&=d\tag{x}\end{align} and \begin{equation}e\label{e}\end{equation} is \eqref{e}`;
    expect((await textOf(label(numbered))).match(/\(.\)/g)!.sort()).toEqual(["(1)", "(2)", "(2)", "(x)"]);
  });

  test("SVG, PDF and PNG show one picture", async () => {
    const document = label(
      raw`é $\overbrace{\sqrt{a+b}}^{n} \left(\begin{array}{c|c}1&2\\\hline3&4\\5&6\end{array}\right)$`,
    );
    const [png, ...others] = await Promise.all(
      ["png", "svg", "pdf"].map((format) => renderPixels(service, document, format, 16)),
    );
    for (const other of others) expect(await difference(png, other)).toBeLessThan(0.02);
  });
});

describe.skipIf(missing("pdftotext"))("what it reads", () => {
  test.each([
    ["50% of R&D #1 a_b, $20 to $40", "50%ofR&D#1a_b,$20to$40"],
    [raw`\textbf{B \emph{i}} \"o \AA\ 1--2 ${"``"}q''`, "BiöÅ1–2“q”"],
    ["Güç 5 µm ± 2° α Сила", "Güç5µm±2°αСила"],
    [raw`$\mathdefault{kg} \lt \AA \R ≤ β$`, "kg<Åℝ≤β"],
    [raw`\ce{H2O} $\abs{x} \bm{v}$`, "H2O|x|v"],
  ])("%s", async (contents, text) => {
    expect([...(await textOf(label(contents))).replace(/\s/g, "")].sort()).toEqual([...text].sort());
  });

  test("Unicode scripts are scripts", async () => {
    expect(await size(label("$x⁻¹y₂$"))).toEqual(await size(label("$x^{-1}y_{2}$")));
  });

  test("macros come from the preamble, and reach no other document", async () => {
    const preamble = raw`\newcommand*{\word}[1]{w#1} % a comment
      \def\two#1#2{#2#1} \DeclareMathOperator{\op}{op} \renewcommand\alpha{A} \definecolor{own}{HTML}{FF0000}`;
    expect(
      (await textOf(label(raw`\word{o} \two ab $\op\alpha$ \color{own}c`, { preamble }))).replace(/\s/g, ""),
    ).toBe("wobaopAc");
    await service.compile(label(raw`$\gdef\inner{1}\inner$`));
    for (const use of ["\\word{o}", "$\\op$", "$\\inner$", "\\color{own}"])
      expect((await service.problem(label(use))).detail).toMatch(/^Undefined/);
    expect(await textOf(label("$\\alpha$"))).toBe("α");
  });

  test("color reaches bars, and leaves colours that were asked for", async () => {
    const drawn = (contents) => renderPixels(service, label(contents), "png", 8, { color: "blue" });
    expect(extent(await drawn(raw`$\frac{1}{\sqrt2}\cancel{x}$`), 8, isBlack)).toBeUndefined();
    const mixed = await drawn(raw`a \textcolor{red!90!black}{$\frac12$} \textcolor{black}{c}`);
    const [blue, red, black] = [isBlue, isRed, isBlack].map((is) => extent(mixed, 8, is)!);
    expect(blue.right).toBeLessThan(red.left);
    expect(red.right).toBeLessThan(black.left);
  });
});

describe("what it cannot do", () => {
  test.each([
    ["one\n$\\alpah$\nthree", 2, /Undefined control sequence \\alpah/, /\\alpha/],
    ["$$a\n+x^1^2\n+c$$", 2, /Double exponent/, /braces/],
    ["one\n\n$x\n\ny", 3, /Missing \$/, /\$/],
    ["a\n{b\nc", 2, /Missing \}/, /every \{/],
    ["a\nb_c", 2, /math mode/, /escape/],
    [raw`\textcolor{blurple}{x}`, 1, /Undefined color/, /definecolor/],
    [raw`\SI{1}{m}`, 1, /\\SI/, /siunitx.*real TeX/],
    [raw`\begin{tabular}{c}a\end{tabular}`, 1, /tabular/, /TeX/],
    [raw`\def\a{\a}\a`, 1, /macro/, /calls itself/],
    [raw`\def\a{\sqrt{\a}}$\a$`, 1, /deeply/, /calls itself/],
    ["שלום", 1, /script/, /real TeX/],
  ])("%j is a 422 on its line", async (contents, line, message, hint) => {
    const problem = await service.problem(label(contents, { escape: false }));
    expect(problem).toMatchObject({ status: 422, first: { line, pointer: "/contents" } });
    expect(problem.first.message).toMatch(message);
    expect(problem.first.hint).toMatch(hint);
  });

  test("a fault in the preamble points there", async () => {
    const problem = await service.problem(label("$\\a$", { preamble: "\n\\newcommand\\a{\\nothing}" }));
    expect(problem.first).toMatchObject({ pointer: "/preamble", line: 2 });
  });

  test.each(["a\n\u{10FFF0}", "a\n$\u{10FFF0}$"])(
    "a character that no font has is named: %j",
    async (contents) => {
      expect(await service.problem(label(contents))).toMatchObject({
        code: "missing_glyph",
        detail: expect.stringContaining("U+10FFF0"),
        first: { line: 2 },
      });
    },
  );

  test("what has no effect is warned of", async () => {
    const more = {
      template: "palatino",
      preamble: "\\usepackage{amsmath}\\setlength\\parindent{1em}",
      class: "beamer",
    };
    const { warnings } = await service.compile(label(raw`\textsc{a} $b\\c$`, more));
    const messages = warnings.map(({ message }) => message).join("\n");
    for (const name of ["mathpazo", "helvet", "parindent", "`class`", "scshape", "line break"])
      expect(messages).toContain(name);
    expect(messages).not.toContain("amsmath");
  });

  test("a complete document is refused", async () => {
    const problem = await service.problem(label("\\documentclass{article}", { escape: false }));
    expect(problem).toMatchObject({ status: 422, first: { pointer: "/engine" } });
  });
});
