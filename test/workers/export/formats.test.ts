import { execFileSync } from "node:child_process";
import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { recolorContent } from "../../../workers/pdf/recolor.js";
import { inFolder } from "../../support/folders.js";
import { tex, typst } from "../../support/ink.js";
import { pdfOf, stream } from "../../support/pdf-pages.js";
import {
  colorAt,
  decode,
  difference,
  extent,
  isBlack,
  isBlue,
  isRed,
  pdfText,
  poppler,
  renderPixels,
} from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";

const r = String.raw;
const FORMATS = ["png", "svg", "pdf"];

const FORMULA = r`$\dfrac{a}{\sqrt{b}}$ word \textcolor{blue}{\rule{6pt}{6pt}}`;
const DOCUMENTS = {
  "a shared label": tex(FORMULA),
  "a label set alone": tex(r`${FORMULA}\tikz\draw[thick,->](0,0)--(1,.2);`),
  "a label that stays a PDF": tex(r`${FORMULA}\tikz\draw[thick,opacity=.999](0,0)--(1,.2);`),
  "a complete document": tex(
    r`\documentclass{standalone}\usepackage{amsmath,xcolor}\begin{document}${FORMULA}\end{document}`,
  ),
  "Typst outlines": typst("$a/sqrt(b)$ word #text(rgb(0, 0, 255))[*H*]"),
  "Typst with shapes": typst(
    "$a/sqrt(b)$ word #box(rect(width: 6pt, height: 6pt, fill: rgb(0, 0, 255))) #box(circle(radius: 4pt))",
  ),
  "an SVG": {
    type: "svg",
    contents:
      '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><text y="20" font-family="DejaVu Sans">word</text><path d="M0 26h50" stroke="black" stroke-width="2"/><rect x="60" width="9" height="9" fill="blue"/></svg>',
  },
};

const pdfDocument = (source) => ({ type: "pdf", contents: pdfOf(source).toString("base64") });

describe.skipIf(missing("pdflatex", "pdftoppm", "qpdf"))("exporting", () => {
  const service = useService();

  describe.each(Object.entries(DOCUMENTS))("%s", (_, document) => {
    test("shows one picture in every format", async () => {
      const options = { margin: "1,2,3,4", scale: 1.5, background: "#ffeecc" };
      const png = await renderPixels(service, document, "png", 6, options);
      for (const format of ["svg", "pdf", "webp", "jpg"]) {
        const other = await renderPixels(service, document, format, 6, options);
        expect([other.width, other.height], format).toEqual([png.width, png.height]);
        // Poppler moves large glyphs to whole pixels, which this much blur hides.
        expect(await difference(png, other, 2.5), format).toBeLessThan(0.002);
      }
    });

    test.each(FORMATS)("is recoloured in %s, bars and all, but for its own colours", async (format) => {
      const plain = await renderPixels(service, document, format, 10);
      const red = await renderPixels(service, document, format, 10, { color: "red" });
      expect(extent(red, 10, isBlack)).toBeUndefined();
      expect(extent(red, 10, isRed)!.count).toBeGreaterThanOrEqual(extent(plain, 10, isBlack)!.count);
      expect(extent(red, 10, isBlue)).toEqual(extent(plain, 10, isBlue));
    });

    test("is a sound vector PDF whose text can be selected", async () => {
      const pdf = await service.render(document, "pdf");
      expect(pdfText(pdf)).toContain("word");
      expect(poppler("pdfimages", ["-list", "-"], pdf).toString().trim().split("\n")).toHaveLength(2);
      expect(
        inFolder({ "a.pdf": pdf }, (cwd) => execFileSync("qpdf", ["--check", "a.pdf"], { cwd }).toString()),
      ).toContain("No syntax");
    });
  });

  test.each([
    tex(r`a\textcolor{black}{\rule{6pt}{6pt}}`),
    tex(r`a\tikz\fill[black](0,0)rectangle(.3,.3);`),
    typst("a#text(black)[*H*]"),
  ])("leaves the black that %j asks for by name", async (document) => {
    for (const format of FORMATS) {
      const pixels = await renderPixels(service, document, format, 10, { color: "red" });
      expect(extent(pixels, 10, isBlack)!.left, format).toBeGreaterThan(
        extent(pixels, 10, isRed)!.right - 0.5,
      );
    }
  });

  test("a translucent colour replaces the black of a PDF page", async () => {
    const document = pdfDocument({ content: "0 0 100 100 re f" });
    for (const format of FORMATS) {
      const pixels = await renderPixels(service, document, format, 1, { color: "#ff000033" });
      expect(colorAt(pixels, 50, 50), format).toEqual([255, 204, 204]);
    }
  });

  test("the colour reaches the black of patterns, and no other colour of theirs", async () => {
    const tile = (paintType) =>
      stream(
        `/PatternType 1/TilingType 1/PaintType ${paintType}/BBox[0 0 50 50]/XStep 50/YStep 50/Resources<<>>`,
        "0 0 50 50 re f",
      );
    const paints = ["/RGB cs 0 0 0 /U", "0 0 1 /U", "/Grey cs 0 /U", "/Pattern cs /C"];
    const document = pdfDocument({
      content: paints.map((paint, at) => `${paint} scn ${25 * at} 0 25 100 re f`).join(" "),
      resources:
        "/Pattern<</C 5 0 R/U 6 0 R>>/ColorSpace<</RGB[/Pattern/DeviceRGB]/Grey[/Pattern/DeviceGray]>>",
      objects: [tile(1), tile(2)],
    });
    const [red, blue] = ["255,0,0", "0,0,255"];
    for (const format of FORMATS) {
      const pixels = await renderPixels(service, document, format, 1, { color: "red" });
      const colors = paints.map((_, at) => colorAt(pixels, 25 * at + 12, 25).join());
      expect(colors, format).toEqual([red, blue, red, red]);
    }
  });

  test("a gradient stroke lies over its fill in a raster, as it does in SVG", async () => {
    const document = typst(`#let g = gradient.linear(red, blue)
      #rect(fill: green, stroke: 8pt + g) #text(30pt, stroke: 2pt + g)[HI]`);
    const [png, svg] = await Promise.all(
      ["png", "svg"].map((format) => renderPixels(service, document, format, 4)),
    );
    expect(await difference(png, svg)).toBeLessThan(0.002);
  });

  test("a gradient stroke from TeX lies over its fill, and leaves later text unstroked", async () => {
    const ramp = "<</FunctionType 2/Domain[0 1]/C0[0 0 1]/C1[0 0 .8]/N 1>>";
    const pattern = `<</PatternType 2/Shading<</ShadingType 2/ColorSpace/DeviceRGB/Coords[0 0 100 0]/Function${ramp}>>>>`;
    const font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";
    const content =
      "/Pattern CS /P SCN 12 w 0 1 0 rg 10 10 30 80 re B BT /G 90 Tf 2 Tr 0 Tr ET BT 60 15 Td (I) Tj ET";
    const source = r`\documentclass{article}\pdfpagewidth100bp\pdfpageheight100bp\pagestyle{empty}
      \pdfpageresources{/Pattern<</P${pattern}>>/Font<</G${font}>>}
      \begin{document}\leavevmode\pdfliteral page{${content}}\end{document}`;
    const pixels = await renderPixels(service, tex(source, { crop: false }), "png", 4);
    const { count, right } = extent(pixels, 4, isBlue)!;
    // The stroke reaches 6 pt to each side of the rectangle, and nowhere else.
    expect(count / 4 ** 2).toBeCloseTo(42 * 92 - 18 * 68, -2);
    expect(right).toBeCloseTo(46, 0);
  });

  test("text that stands on the bottom edge can be selected", async () => {
    const documents = [..."ADF1"].flatMap((letter) => [
      [`$${letter}$`, letter],
      [tex(letter, { fontsize: 13.7, crop: true }), letter],
    ]);
    for (const [document, text] of [
      ...documents,
      [r`\begin{align*}F\end{align*}`, "F"],
      [typst("= HI"), "HI"],
    ]) {
      for (const scale of [1, 0.37])
        expect(pdfText(await service.render(document, "pdf", { scale }))).toBe(text);
    }
  });

  test("SVGs share no id, name their text and hold nothing but outlines", async () => {
    const documents = [...Object.values(DOCUMENTS).slice(0, -1), tex(FORMULA, { fontsize: 13 })];
    const svgs = await Promise.all([
      ...documents.map((each) => service.render(each, "svg")),
      service.render(documents[0], "svg", { color: "red" }),
    ]);
    const ids = svgs.flatMap((svg) => Array.from(svg.toString().matchAll(/ id="([^"]+)"/g), ([, id]) => id));
    expect(new Set(ids).size).toBe(ids.length);
    for (const svg of svgs.map(String)) {
      expect(svg).toMatch(/role="img"[^>]*><title>[^<]*word/);
      expect(svg).not.toMatch(/<(script|style|text|image)|class=|href="(?!#)/);
    }
  });

  test("a label's text stays text in its SVG", async () => {
    const svg = (await service.render('</title><script>"&', "svg")).toString();
    expect(svg).toContain("<title>&lt;/title&gt;&lt;script&gt;&quot;&amp;</title>");
  });

  test("a raster has the pixels that were asked for", async () => {
    const box = tex(r`\rule{30.1bp}{10.1bp}`);
    const sizeOf = async (query, format = "png") => {
      const { width, height } = await sharp(await service.render(box, format, query)).metadata();
      return [width, height];
    };
    expect(await sizeOf({})).toEqual([61, 21]);
    expect(await sizeOf({ density: 3, scale: 2 }, "webp")).toEqual([181, 61]);
    expect(await sizeOf({ dpi: 300 }, "jpg")).toEqual([126, 43]);
    expect(await sizeOf({ width: 301 })).toEqual([301, 101]);
    expect(await sizeOf({ height: 202 })).toEqual([602, 202]);
    expect(await sizeOf({ density: 1, margin: "1,2,3,4" })).toEqual([35, 17]);
    expect((await sharp(await service.render(box, "png", { dpi: 300 })).metadata()).density).toBe(300);
  });

  test("the ground is transparent, or white for JPEG, unless a background is given", async () => {
    const corner = async (format, query = {}) => {
      const pixels = await sharp(await service.render("x", format, { margin: 8, ...query }))
        .ensureAlpha()
        .raw()
        .toBuffer();
      return [...pixels.subarray(0, 4)];
    };
    expect((await corner("png"))[3]).toBe(0);
    expect((await corner("webp"))[3]).toBe(0);
    expect(await corner("jpg")).toEqual([255, 255, 255, 255]);
    expect(await corner("png", { background: "rgb(0 128 0)" })).toEqual([0, 128, 0, 255]);
    expect(
      colorAt(await decode(await service.render("x", "png", { margin: 8, background: "0000ff" })), 0, 0),
    ).toEqual([0, 0, 255]);
  });

  test("a margin lies left, top, right and bottom", async () => {
    for (const format of FORMATS) {
      const pixels = await renderPixels(service, tex(r`\rule{10bp}{10bp}`), format, 8, { margin: "1,2,3,4" });
      expect(extent(pixels, 8), format).toMatchObject({
        left: expect.closeTo(1, 0.5),
        top: expect.closeTo(2, 0.5),
      });
    }
  });

  test("a font with more glyphs than a byte can name is still selectable", async () => {
    const han = String.fromCodePoint(...Array.from({ length: 300 }, (_, index) => 0x4e00 + index));
    expect(pdfText(await service.render(typst(han, { line_width: 300 }), "pdf")).replace(/\s/g, "")).toBe(
      han,
    );
  });
});

test("recolouring a content stream changes its black operators and nothing else", () => {
  const kept = fc.constantFrom(
    "(0 g) Tj",
    "(a \\) 0 0 0 rg (b)) Tj",
    "<30> Tj",
    "% 0 g\n",
    "0 0 m",
    "0.5 g",
    "1 0 0 RG",
    "q",
    "Q",
    "/g gs",
    "BI /W 1 ID 0 g \nEI 0 0 m 1 1 l",
  );
  const black = fc.constantFrom(["0 g", "1 0 0 rg"], ["0.0 0 0 RG", "1 0 0 RG"], ["0 0 0 1 k", "1 0 0 rg"]);
  fc.assert(
    fc.property(
      fc.array(
        fc.oneof(
          kept.map((text) => [text, text]),
          black,
        ),
      ),
      (pairs) => {
        const [before, after] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join(" "));
        const squeezed = (text) => text.replace(/ +/g, " ").trim();
        expect(squeezed(recolorContent(before, "1 0 0", () => true))).toBe(squeezed(after));
      },
    ),
    { seed: 11 },
  );
});
