import { describe, expect, test } from "vitest";
import { expectInkInside, inkOf, tex } from "../../../support/ink.js";
import {
  decode,
  difference,
  isRed,
  pdfText,
  pixelsOf,
  poppler,
  renderPixels,
} from "../../../support/pixels.js";
import { useService } from "../../../support/service.js";
import { missing, plainLatex, texBoxes } from "../../../support/tools.js";

const r = String.raw;

/** `\begingroup` is not on the allow-list, so this sets the same thing in a process of its own. */
const alone = (contents) => tex(r`\begingroup ${contents}\endgroup`);

describe.skipIf(missing("pdflatex", "pdftoppm"))("a TeX fragment", () => {
  const service = useService();
  const textOf = async (document) => pdfText(await service.render(document, "pdf")).normalize("NFKC");
  const wasShared = async (document) => {
    const { links } = await service.compile(document);
    return (await (await service.request(`${links.self}/log`)).text()).includes("shared run");
  };

  describe("has TeX's own box", () => {
    const fragments = [
      "(H)",
      r`$[\frac{H}{H}]$`,
      "$(x_i + y)$",
      r`\rule[-3pt]{20pt}{11pt}`,
      r`(\textbf{a} \quad b)`,
    ];
    test.each([
      ["in a shared run", tex, true],
      ["in a process of its own", alone, false],
    ])("%s", async (_, wrap, shared) => {
      const boxes = texBoxes(fragments);
      for (const [index, fragment] of fragments.entries()) {
        const { width, height, depth } = await service.compile(wrap(fragment));
        const box = boxes[index];
        const errors = [width - box.width, height - depth - box.height, depth - box.depth];
        expect(Math.max(...errors.map(Math.abs)), fragment).toBeLessThan(0.1);
        expect(await wasShared(wrap(fragment))).toBe(shared);
      }
    });

    test("scaled by fontsize", async () => {
      const [box] = texBoxes(["(H)"]);
      const { width, depth } = await service.compile(tex("(H)", { fontsize: 30 }));
      expect([width, depth]).toEqual([
        expect.closeTo(box.width * 2.5, 1),
        expect.closeTo(box.depth * 2.5, 1),
      ]);
    });

    test("with MakieTeX's defaults", async () => {
      const defaults = {
        requires: r`\RequirePackage{luatex85}`,
        class: "standalone",
        classoptions: "preview, tightpage, 12pt",
        preamble: r`\usepackage{amsmath, xcolor} \pagestyle{empty}`,
      };
      const [box] = texBoxes(["($x$)"]);
      for (const { contents } of [tex("($x$)"), alone("($x$)")]) {
        const { width, depth } = await service.compile(tex(contents, defaults));
        expect([width, depth]).toEqual([expect.closeTo(box.width, 1), expect.closeTo(box.depth, 1)]);
      }
    });
  });

  test.each([
    ["a minus sign", "$-1$", {}],
    ["a subscript", "$x_j$", {}],
    ["a descender", "gy", {}],
    ["a font size", "g", { fontsize: 31 }],
    ["an unused package", "g", { preamble: r`\usepackage{tikz}` }],
    ["a line before it", r`g\\g`, {}],
    ["a crop", "g", { crop: true }],
  ])("keeps its baseline with %s", async (_, contents, fields) => {
    const document = tex(r`${contents}\textcolor{red}{\rule{5pt}{2pt}}`, fields);
    const { height, depth } = await service.compile(document);
    const { bottom } = await inkOf(service, document, { test: isRed });
    expect(Math.abs(bottom - (height - depth))).toBeLessThan(0.1);
  });

  test.each([
    r`\textit{f}`,
    r`\textit{jfj}`,
    r`$\vec{q}$`,
    r`$\displaystyle\int$`,
    r`\'{\AA}`,
    r`\smash{$\dfrac ab$}\llap{far left}`,
  ])("covers all the ink of %s", async (fragment) => {
    await expectInkInside(service, tex(fragment));
    const [shared, own] = await Promise.all([tex, alone].map((wrap) => service.compile(wrap(fragment))));
    for (const side of ["width", "height", "depth"])
      expect(Math.abs(shared[side] - own[side])).toBeLessThan(0.1);
  });

  test.each([
    ["latin-modern", r`\usepackage{lmodern}`, /LMRoman/],
    ["sans", r`\usepackage{lmodern}\renewcommand\familydefault\sfdefault\usepackage[lm]{sfmath}`, /LMSans/],
    ["times", r`\usepackage{mathptmx}`, /Nimbus|Times/],
    ["palatino", r`\usepackage{mathpazo}`, /Palladio|Palatino/],
  ])("looks as pdflatex sets it, in the template %s", async (template, preamble, font) => {
    const contents = r`Fig\'e \textsl{s} $\sqrt{\sum_i^n \alpha x_i^2} = \left(\frac{12}{\Gamma}\right)$ \textcolor{cyan}{\textbf{ffl}}`;
    const document = tex(contents, { template, crop: true });
    const { pdf } =
      plainLatex(r`\documentclass[12pt]{article}\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb,xcolor}
      ${preamble}\pagestyle{empty}\begin{document}\mbox{${contents}}\end{document}`);
    const theirs = await service.render({ type: "pdf", contents: pdf.toString("base64"), crop: true }, "pdf");
    expect(
      await difference(await renderPixels(service, document, "png", 8), await pixelsOf(theirs, "pdf", 8), 3),
    ).toBeLessThan(0.002);
    expect(await wasShared(document)).toBe(true);
    expect(poppler("pdffonts", ["-"], await service.render(document, "pdf")).toString()).toMatch(font);
  });

  test.each([
    r`fi $\sqrt{x}$ \textcolor{blue}{(é)} \tikz\draw[line width=1pt,>->](0,0) arc (-180:0:8pt);`,
    r`\tikz{\draw[line width=3pt](0,0)--(1,.2)--(0,.4);\draw[very thick,dashed,line cap=round](0,0)rectangle(.5,-.4);}`,
    r`\tikz{\node[rotate=30,xslant=.3,draw,fill=red]{ab};\fill[even odd rule](1,0)circle(.3)circle(.2);}`,
    r`(\rotatebox{70}{\scalebox{2}[1]{wide}}\tikz\draw[line width=4pt,line cap=round](0,0)--(0,0);`,
  ])("reads %s as outlines, with the ink and the picture of pdflatex's own page", async (contents) => {
    const document = tex(contents, { crop: true });
    const { pdf } =
      plainLatex(r`\documentclass[12pt]{article}\usepackage[T1]{fontenc}\usepackage{lmodern,tikz}
      \pagestyle{empty}\begin{document}\mbox{${contents}}\end{document}`);
    const page = { type: "pdf", contents: pdf.toString("base64"), crop: true };
    const [ours, theirs] = await Promise.all([document, page].map((each) => service.compile(each)));
    expect(Math.max(Math.abs(ours.width - theirs.width), Math.abs(ours.height - theirs.height))).toBeLessThan(
      0.15,
    );
    const pictures = await Promise.all([document, page].map((each) => renderPixels(service, each, "pdf", 8)));
    expect(await difference(pictures[0], pictures[1], 3)).toBeLessThan(0.002);
    expect([...(await textOf(document)).replace(/\s/g, "")].sort()).toEqual(
      [...(await textOf(page)).replace(/\s/g, "")].sort(),
    );
    const { pages } = (await service.running().runtime.documents.catalog.drawn(ours.hash))!;
    expect(JSON.stringify(pages)).not.toContain('"pdf"');
  });

  test("takes math and display mode", async () => {
    const [inline, display] = texBoxes([r`$[\frac ab]$`, r`$\displaystyle[\frac ab]$`]);
    expect((await service.compile(tex(r`[\frac ab]`, { mode: "math" }))).width).toBeCloseTo(inline.width, 1);
    expect((await service.compile(tex(r`[\frac ab]`, { mode: "display" }))).width).toBeCloseTo(
      display.width,
      1,
    );
    for (const label of [r`$$[\frac ab]$$`, r`\[[\frac ab]\]`]) {
      expect((await service.compile(label)).width).toBeCloseTo(display.width, 1);
    }
  });

  test("keeps one line at its natural width, and wraps at line_width", async () => {
    const words = "many words ".repeat(30).trim();
    expect((await service.compile(tex(words))).width).toBeCloseTo(texBoxes([words])[0].width, 0);
    const wrapped = await service.compile(tex(words, { line_width: 150, fontsize: 20 }));
    expect(wrapped.width).toBeGreaterThan(100);
    expect(wrapped.width).toBeLessThan(150.5);
    expect((await textOf(tex(words, { line_width: 150 }))).replace(/\s+/g, " ")).toBe(words);
  });

  test.each([
    [r`\begin{align*} a&=b\\ &=c \end{align*}`, /a ?= ?b\s+= ?c/, 60],
    [r`\begin{equation}a=b\end{equation}`, /a ?= ?b\s+\(1\)/, 400],
    ["Before\n\\[ x=1 \\]\nafter", /Before\s+x ?= ?1\s+after/, 60],
    [r`\begin{itemize}\item one\item two\end{itemize}`, /one[^]*two/, 80],
    [r`\begin{tabular}{lr}a_b & 5%\\ c & #1\end{tabular}`, /a_b[^]*5%[^]*#1/, 80],
    ["two\n[lines]\n", /^two\n\[lines\]$/, 40],
    ["50% of R&D #1 a_b x^2", /^50% of R&D #1 a_b x\^2$/, 140],
    ["$20 to $40", /^\$20 to \$40$/, 60],
    ["mass $m$ in kg", /^mass m in kg$/, 80],
    ["−5 °C Å ×2 ±1 ≤ é α Ω", /^−5 °C Å ×2 ±1 ≤ é α Ω$/, 140],
    [r`$\mathdefault{K^{-1}} \mathregular{kg} {\rm m} \AA \lt 30\degree$`, /kgmÅ < 30/, 120],
    [r`$\textdegree\o\L\ss \angstrom \Alpha$`, /^°øŁßÅA$/, 60],
    [
      tex(r`$\textmu\ae\L$ \"o`, { template: "times", preamble: r`\renewcommand\L{\mathrm{x}}` }),
      /^μæx ö$/,
      40,
    ],
    [r`\begin{cases}a&b\\c&d\end{cases}`, /a[^]*d/, 50],
    [r`$$\begin{align*}a&=b\\&=c\end{align*}$$`, /a ?= ?b\s+= ?c/, 60],
    [r`$a \\ \color{#ff0000} b$`, /^a\nb$/, 10],
    [tex("x % a comment"), /^x$/, 7],
  ])("sets %j, whole and no wider than it needs", async (label, text, widest) => {
    const { width, warnings, engine } = await service.compile(label);
    expect(await textOf(label)).toMatch(text);
    expect({ warnings, engine }).toEqual({ warnings: [], engine: "pdflatex" });
    expect(width).toBeLessThan(widest);
  });

  test("reads Unicode math as the commands that it stands for, in a shared run", async () => {
    const typed = "$−α_β² ≤ \\hat θ × 10⁻³ ± µ$";
    const spelled = r`$-\alpha_\beta^2 \leq \hat\theta \times 10^{-3} \pm \mu$`;
    const [a, b] = await Promise.all(
      [typed, spelled].map(async (label) => decode(await service.render(label, "png"))),
    );
    expect(a.data.equals(b.data)).toBe(true);
    expect(await wasShared(typed)).toBe(true);
  });

  test.each([
    r`A \emph{convex} function $f \in C$ is \textcolor{blue}{denoted} as \tikz{\draw[line width=1pt, >->] (0, -2pt) arc (-180:0:8pt);}`,
    r`\tikz{\node[draw,ellipse](a){a};\node[right=5mm of a](b){b};\draw[-Stealth,ForestGreen](a)--($(b)+(0,.3)$);}`,
    r`\begin{tikzpicture}\begin{axis}[width=4cm]\addplot{x^2};\end{axis}\end{tikzpicture}`,
    r`\begin{tikzcd}A\arrow[r,"f"]&B\end{tikzcd}`,
    r`\begin{circuitikz}\draw(0,0)to[R=$R_1$](2,0);\end{circuitikz}`,
    r`\ce{SO4^2-} \chemfig{H_3C-OH}`,
    r`\SI{3e3}{\kilo\meter} \qty{2}{m^2} $\pdv{f}{x} \ket{0}$`,
    r`$\bm{x} \coloneqq \mathscr{L} \oiint \cancel{y} \upalpha$`,
  ])("is given the packages that %s needs", async (label) => {
    expect((await service.compile(label)).warnings).toEqual([]);
    await expectInkInside(service, label);
  });

  test("keeps the user's own packages, options and names", async () => {
    const comma = tex(r`\num{1.5}\textcolor{Maroon}{a}`, {
      preamble: r`\usepackage[dvipsnames]{xcolor}\usepackage[output-decimal-marker={,}]{siunitx}`,
    });
    expect(await textOf(comma)).toBe("1,5a");
    expect(await textOf(tex(r`\abs \R`, { preamble: r`\newcommand\abs{mine}\newcommand\R{too}` }))).toBe(
      "minetoo",
    );
    expect(await textOf(tex(r`\newcommand\degree{own}\degree`))).toBe("own");
    expect(await textOf(r`$\abs{a} \div 2$`)).toContain("÷");
  });

  test("has its page colour behind its box", async () => {
    const [box] = texBoxes(["(a)"]);
    for (const document of [
      tex(r`\pagecolor{red}(a)`),
      tex("(a)", { preamble: r`\pagecolor[rgb]{1,0,0}` }),
    ]) {
      const { left, right } = await inkOf(service, document, { test: isRed });
      expect(Math.abs(right - left - box.width)).toBeLessThan(0.2);
    }
  });

  test("takes text accents in math, and warns of a letter that an alphabet lacks", async () => {
    const [a, b] = await Promise.all(
      [r`$\"o\'e$`, r`$\ddot o\acute e$`].map((label) => service.render(label, "png")),
    );
    expect(a.equals(b)).toBe(true);
    expect((await service.compile(r`$\mathbb{1}$`)).warnings[0].message).toContain("capital letters only");
  });

  test("takes loose math as LaTeX sets its strict spelling", async () => {
    const pairs = [
      [r`$(R_\rm{in} t_\max e^\sqrt{x})$`, r`$(R_{\mathrm{in}} t_{\max} e^{\sqrt{x}})$`],
      [r`$\left{a\hspace{2}b\right} \mathrm{Q&A} #2$`, r`$\left\{a\qquad b\right\} \mathrm{Q\&A} \#2$`],
      [r`$\text{(run_2 & \mu s, H_{2})}$`, r`(run\_2 \& $\mu$s, H$_{2}$)`],
      [r`$(\unicode{x3B1})$`, r`$(\alpha)$`],
      [r`$\braket{u_{1}|v}$`, r`$\langle u_1|v\rangle$`],
      [r`\textcolor{seagreen}{(a)}`, "(a)"],
      ["(p << 1, Eq.~2)", "(p <{}< 1, Eq.~2)"],
      [r`$(\widebar{u}\sech x\,\GeV)$`, r`$(\overline{u}\operatorname{sech}x\,\text{GeV})$`],
    ];
    const boxes = texBoxes(pairs.map(([, strict]) => strict));
    for (const [index, [label]] of pairs.entries()) {
      const { width, warnings } = await service.compile(label);
      expect(Math.abs(width - boxes[index].width), label).toBeLessThan(0.1);
      expect(warnings).toEqual([]);
    }
  });

  test("sets combining accents and Unicode's math letters in its own fonts", async () => {
    const [box] = texBoxes([r`($\hat\mu$ \={x} $\vec{v}_1 y\boldsymbol{\beta}$)`]);
    const { width } = await service.compile(tex("(μ\u0302 x\u0304 $v\u20D7_1 𝑦𝜷$)", { engine: "pdflatex" }));
    expect(width).toBeCloseTo(box.width, 1);
    const stray = tex("±\u0332", { engine: "pdflatex" });
    expect(await service.problem(stray)).toMatchObject({ status: 422, code: "missing_glyph" });
  });

  test.each([
    ["m_{jj} [TeV]", "braces are not shown"],
    [r`$\\sigma$`, "doubled backslash"],
    ["Error (~5%)", "space in TeX"],
    ["T ~ 300 K", "space in TeX"],
    [r`$\LARGE y$`, "invalid in math mode"],
  ])("warns that %s is not set as it was meant", async (label, message) => {
    expect((await service.compile(label)).warnings[0].message).toContain(message);
  });

  test("keeps a float where it is", async () => {
    const float = tex(r`\begin{figure}[t]\centering inside\caption{Below}\end{figure}`);
    expect(await textOf(float)).toMatch(/inside\s+Figure 1: Below/);
  });

  test("warns of a % after a digit in exact TeX", async () => {
    const { warnings } = await service.compile(tex("a\n50% of it"));
    expect(warnings).toEqual([expect.objectContaining({ line: 2, hint: expect.stringContaining(r`\%`) })]);
  });

  test.each([
    [tex("a\n\\alhpa"), r`Undefined control sequence \alhpa`, "/contents", 2, r`\alpha`],
    ["one\ntwo\n$\\nope$", r`Undefined control sequence \nope`, "/contents", 3, "preamble"],
    [tex("\\begin{align*}\n\\nope\\\\\nb\n\\end{align*}"), r`\nope`, "/contents", 2, "preamble"],
    [tex("a\n{b\nc"), "Missing }", "/contents", 2, "every {"],
    [tex("a\nb}"), "Extra }", "/contents", 2, "every {"],
    [tex("a\nx_1"), "Missing $", "/contents", 2, "between $"],
    ["$x^a^b$", "Double superscript", "/contents", 1, "braces"],
    [tex("a", { preamble: "\n\\usepackage{nosuch}" }), "nosuch.sty", "/preamble", 2, "files"],
    [tex("a\n\\end{document}"), "ends a document", "/contents", 2, "documentclass"],
    [
      tex("\\documentclass{article}\n\\begin{document}\n\\si{m}\n\\end{document}"),
      r`\si`,
      "/contents",
      3,
      r`\usepackage{siunitx}`,
    ],
    [
      tex(r`\input{a}`, { files: { "a.tex": { contents: "\n\\nope" } } }),
      r`\nope`,
      "/files/a.tex",
      2,
      "preamble",
    ],
  ])("%j is a 422 on the user's line", async (document, detail, pointer, line, hint) => {
    const problem = await service.problem(document);
    expect(problem).toMatchObject({ status: 422, detail: expect.stringContaining(detail) });
    expect(problem.first).toMatchObject({ pointer, line, hint: expect.stringContaining(hint) });
    expect(JSON.stringify(problem)).not.toMatch(/\/(usr|tmp|job|var)\b/);
  });

  test("never loses a character in silence", async () => {
    expect(await service.problem(tex("a\nЖ", { engine: "pdflatex" }))).toMatchObject({
      code: "missing_glyph",
      detail: expect.stringContaining("U+0416"),
      first: { line: 2 },
    });
    expect(await service.problem(r`$\mathscr{l}$`)).toMatchObject({
      code: "missing_glyph",
      detail: expect.stringContaining('"l"'),
    });
  });
});
