import { expect, test } from "vitest";
import { svgToPdf } from "../../../workers/svg/to-pdf.js";
import { pdfText, poppler } from "../../support/pixels.js";
import { missing } from "../../support/tools.js";
import { dataUrl, difference, pixelsOf, read, settings, svg } from "./drawn.js";

async function print(source: string) {
  const { item } = await read(source);
  return { item, pdf: await svgToPdf(item, "#000000", settings) };
}

test.each([
  [123.456, 50],
  [2, 1],
  [20_000, 10],
])("a page of %d x %d pt is that size, and filled", async (width, height) => {
  const { pdf } = await print(
    svg('<rect width="100%" height="100%"/>', `width="${width}pt" height="${height}pt"`),
  );
  expect(poppler("pdfinfo", ["-"], pdf).toString()).toContain(`${width} x ${height} pts`);
  const grey = poppler("pdftoppm", ["-gray", "-scale-to-x", "9", "-scale-to-y", "9"], pdf);
  expect(grey.subarray(-81)[40]).toBe(0);
});

test.each(["serif", "sans-serif", "monospace", "cursive", "No Such Family", "Arial", "TimesNewRomanPSMT"])(
  "text in %s can be selected, and looks as it does in a raster",
  async (family) => {
    const { item, pdf } = await print(
      svg(`<text x="5" y="60" font-size="30" font-family="${family}">Wavy ∇ 1</text>`),
    );
    expect(pdfText(pdf).replace(/\s/g, "")).toBe("Wavy∇1");
    const printed = poppler("pdftoppm", ["-png", "-r", "384"], pdf);
    expect(await difference(printed, (await pixelsOf(item)).png)).toBeLessThan(0.002);
  },
);

test("an SVG image stays vector, with its text", async () => {
  const image = dataUrl("image/svg+xml", svg('<text y="50" font-family="DejaVu Serif">Inner</text>'));
  const { pdf } = await print(svg(`<image href="${image}"/>`));
  expect(pdfText(pdf)).toContain("Inner");
  expect(poppler("pdffonts", ["-"], pdf).toString()).toContain("DejaVuSerif");
});

test.skipIf(missing("pdffonts"))(
  "a face's name in place of a family gives its weight and slant",
  async () => {
    const { item } = await read(
      svg('<text y="50" font-family="DejaVuSerif-BoldItalic, DejaVu Serif">Named</text>'),
    );
    const fonts = poppler("pdffonts", ["-"], await svgToPdf(item, "#000000", settings));
    expect(`${fonts}`).toContain("DejaVuSerif-BoldItalic");
  },
);
