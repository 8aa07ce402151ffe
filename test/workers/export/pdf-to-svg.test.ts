import { describe, expect, test, vi } from "vitest";
import { usePage } from "../../support/browser.js";
import { FEATURES, JPEG } from "../../support/pdf-features.js";
import {
  byPoppler,
  byResvg,
  DENSITY,
  mismatch,
  PAGE,
  pdfOf,
  pixels,
  stream,
  svgOf,
} from "../../support/pdf-pages.js";
import { missing, plainLatex } from "../../support/tools.js";

const TOLERANCE = 0.02;

/** The colour at a point of the page, from its top left. */
async function colorAt(png: Buffer, x: number, y: number): Promise<number[]> {
  const at = 3 * DENSITY * (y * PAGE.width * DENSITY + x);
  return [...(await pixels(png)).subarray(at, at + 3)];
}

describe("resvg shows what Poppler shows", () => {
  test.each(Object.entries(FEATURES))("%s", async (_, source) => {
    const pdf = pdfOf(source);
    expect(await mismatch(byPoppler(pdf), byResvg(await svgOf(pdf)))).toBeLessThan(TOLERANCE);
  });

  test("a part of a turned and cropped page", async () => {
    const pdf = pdfOf({ ...FEATURES["a blend inside a clip"], page: "/Rotate 90/CropBox[10 20 90 80]" });
    const box = { x: 15, y: 20, width: 12, height: 30 };
    expect(await mismatch(byPoppler(pdf, box), byResvg(await svgOf(pdf, { box })))).toBeLessThan(TOLERANCE);
  });

  test("TikZ's shadings, fadings and meshes, with math", async () => {
    const { pdf } = plainLatex(String.raw`\documentclass{standalone}
      \usepackage{pgfplots}\usetikzlibrary{fadings,shadings}
      \begin{document}\begin{tikzpicture}[x=1bp,y=1bp]
      \useasboundingbox (0,0) rectangle (100,100);
      \shade[ball color=red] (17,83) circle (15);
      \shade[shading=color wheel] (50,83) circle (15);
      \fill[cyan,path fading=east] (68,68) rectangle (98,98);
      \node at (75,30) {\LARGE $\sqrt{\alpha^2}$};
      \begin{axis}[hide axis,scale only axis,width=55bp,height=55bp]
      \addplot3[surf,shader=interp,samples=4] {x*y};\end{axis}
      \end{tikzpicture}\end{document}`);
    expect(await mismatch(byPoppler(pdf), byResvg(await svgOf(pdf)))).toBeLessThan(TOLERANCE);
  });
});

describe.skipIf(missing("chromium"))("Chromium shows what Poppler shows", () => {
  const tab = usePage({ viewport: { width: PAGE.width * DENSITY, height: PAGE.height * DENSITY } });

  test.each(Object.entries(FEATURES))("%s", async (_, source) => {
    const pdf = pdfOf(source);
    await tab().goto(`data:image/svg+xml,${encodeURIComponent(await svgOf(pdf))}`);
    expect(await mismatch(byPoppler(pdf), await tab().screenshot())).toBeLessThan(TOLERANCE);
  });
});

describe("ink", () => {
  test("reaches black fills, strokes and stencils, and no other colour", async () => {
    const content =
      "0 80 20 20 re f 20 w 30 80 m 30 100 l S q 20 0 0 20 40 80 cm BI /W 2/H 1/IM true/F/AHx ID 00> EI Q 0 0 1 rg 60 80 20 20 re f";
    const png = byResvg(await svgOf(pdfOf({ content }), { ink: "#ff0000" }));
    for (const x of [10, 30, 50]) expect(await colorAt(png, x, 10)).toEqual([255, 0, 0]);
    expect(await colorAt(png, 70, 10)).toEqual([0, 0, 255]);
  });

  test("leaves soft masks alone", async () => {
    const source = FEATURES["a luminosity mask"];
    const pdf = pdfOf({
      ...source,
      objects: [stream("/Subtype/Form/BBox[0 0 100 100]/Group<</S/Transparency>>", "0 0 100 100 re f")],
    });
    expect(await colorAt(byResvg(await svgOf(pdf, { ink: "#ffffff" })), 50, 50)).toEqual([255, 255, 255]);
  });
});

describe("the markup", () => {
  test("stands alone, and is made in silence and the same when pages are converted together", async () => {
    const printed = [vi.spyOn(console, "warn"), vi.spyOn(console, "log")];
    const pdfs = Object.values(FEATURES).map(pdfOf);
    const together = await Promise.all(pdfs.map((pdf) => svgOf(pdf)));
    for (const [i, svg] of together.entries()) {
      expect(svg).toBe(await svgOf(pdfs[i]!));
      expect(svg).not.toMatch(/<(text|style|script)| class=|href="(?!#|data:)| id="(?!own-)/);
      for (const [, id] of svg.matchAll(/(?:url\(|href=")#([\w-]+)/g)) expect(svg).toContain(` id="${id}"`);
    }
    for (const spy of printed) expect(spy).not.toHaveBeenCalled();
  });

  test("defines a glyph once, whatever its size and angle", async () => {
    const content = "BT /F 10 Tf 9 9 Td (HH) Tj /F 20 Tf 0 1 -1 0 50 50 Tm (H) Tj ET";
    const svg = await svgOf(pdfOf({ ...FEATURES["a text clip"], content }));
    expect([svg.match(/<path/g)?.length, svg.match(/<use/g)?.length]).toEqual([1, 3]);
  });

  test("keeps a JPEG's compressed data", async () => {
    const [, data = ""] = /image\/jpeg;base64,([^"]+)/.exec(await svgOf(pdfOf(FEATURES["a JPEG"]))) ?? [];
    expect(Buffer.from(data, "base64").subarray(-500)).toEqual(JPEG.subarray(-500));
  });
});

test("CMYK has Poppler's very colours", async () => {
  const pdf = pdfOf(FEATURES.CMYK);
  const [expected, actual] = [byPoppler(pdf), byResvg(await svgOf(pdf))];
  for (const [x, y] of [
    [25, 75],
    [75, 75],
    [50, 25],
  ] as const) {
    const [a, b] = [await colorAt(expected, x, y), await colorAt(actual, x, y)];
    expect(Math.max(...a.map((value, i) => Math.abs(value - b[i]!)))).toBeLessThanOrEqual(1);
  }
});

test.each(["0 w 0 50 m 100 50 l S", "0 50 100 0 re f"])("%s is a hairline", async (content) => {
  expect((await colorAt(byResvg(await svgOf(pdfOf({ content }))), 50, 50))[0]).toBeLessThan(128);
});

test.each([
  ["cells", { content: Array.from({ length: 14 }, (_, i) => `${i * 7.3} 0 7.3 100 re f`).join(" ") }],
  ...[7.3, 1.1].map(
    (side) =>
      [
        `tiles of ${side} pt`,
        {
          content: "/Pattern cs /P scn 0 0 100 100 re f",
          resources: "/Pattern<</P 5 0 R>>",
          objects: [
            stream(
              `/PatternType 1/TilingType 1/PaintType 1/BBox[0 0 ${side} ${side}]/XStep ${side}/YStep ${side}`,
              `0 0 ${side} ${side} re f`,
            ),
          ],
        },
      ] as const,
  ),
] as const)("%s meet without seams", async (_, source) => {
  const picture = await pixels(byResvg(await svgOf(pdfOf(source as Parameters<typeof pdfOf>[0]))));
  expect(picture.reduce((most, value) => Math.max(most, value))).toBeLessThan(16);
});

test("a font that is not embedded is drawn in another, within its widths", async () => {
  const font =
    "/Subtype/TrueType/BaseFont/Unheard/Encoding/WinAnsiEncoding/FirstChar 72/LastChar 72/Widths[500]/FontDescriptor<</FontName/Unheard/Flags 32>>";
  const pdf = pdfOf({
    content: "BT /F 100 Tf 10 10 Td (H) Tj ET",
    resources: `/Font<</F<</Type/Font${font}>>>>`,
  });
  const png = byResvg(await svgOf(pdf));
  const stems = await Promise.all([20, 35, 50, 65].map(async (x) => (await colorAt(png, x, 80))[0]));
  expect(stems).toEqual([0, 255, 0, 255]);
});

describe("a page that pdf.js cannot read in full", () => {
  const data = pdfOf({
    content: "0 0 50 50 re f /I Do",
    resources: "/XObject<</I 5 0 R>>",
    objects: [
      stream(
        "/Subtype/Image/Width 8/Height 8/BitsPerComponent 8/ColorSpace/DeviceRGB/Filter/DCTDecode",
        "no JPEG",
      ),
    ],
  });

  test("is drawn by PDFium, and the next page is not", async () => {
    const svg = await svgOf(data);
    expect(svg).not.toContain("<path");
    expect(await mismatch(byPoppler(data), byResvg(svg))).toBeLessThan(TOLERANCE);
    expect(await svgOf(pdfOf(FEATURES.CMYK))).toContain("<path");
  });

  test("is refused where no reader can open it", async () => {
    await expect(svgOf(Buffer.from("%PDF-1.7 and no more"))).rejects.toMatchObject({
      code: "invalid_document",
    });
  });
});
