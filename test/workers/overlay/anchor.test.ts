import { describe, expect, test } from "vitest";
import { decode, poppler, renderPixels } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";
import { apart, block, centreOf, FORMATS, image, overlay, pdf, svg } from "./pictures.js";

const service = useService();
const noTools = missing("pdflatex", "pdftoppm", "pdftocairo");

describe.skipIf(noTools)("an anchor lands within 0.25 pt", () => {
  const ANGLES = [0, 0.3, Math.PI / 2, 2.4, Math.PI, -1.1];
  // Each label has a red square of 4 pt whose centre is 12 pt right of the anchor and 2 pt above it.
  const LABELS = {
    TeX: ["\\rule[-5bp]{10bp}{0bp}\\textcolor{red}{\\rule{4bp}{4bp}}gy", ["left", "baseline"]],
    TikZ: ["\\hspace*{10bp}\\tikz\\fill[red](0,0)rectangle(4bp,4bp);gy", ["left", "baseline"]],
    Typst: [
      { type: "typst", contents: "#box(width: 10pt)#box(width: 4pt, height: 4pt, fill: rgb(255, 0, 0))gy" },
      ["left", "baseline"],
    ],
    SVG: [svg(40, 20, '<rect x="20" y="6" width="4" height="4" fill="red"/>'), [0.25, "center"]],
  };

  test.each(Object.keys(LABELS))("for a %s label at any rotation, in each format", async (kind) => {
    const [tex, align] = LABELS[kind];
    for (const rotation of ANGLES) {
      const label = { tex, align, rotation, position: [48.3, 52.6], offset: [2, 3], scale: 1.25 };
      const [cos, sin] = [1.25 * Math.cos(rotation), 1.25 * Math.sin(rotation)];
      const expected = [50.3 + 12 * cos - 2 * sin, 49.6 - 12 * sin - 2 * cos];
      for (const format of FORMATS) {
        const pixels = await renderPixels(service, overlay([label], { base: svg(100, 100) }), format, 6);
        expect(apart(centreOf(pixels, 6, 0), expected), `${format} at ${rotation}`).toBeLessThan(0.25);
      }
    }
  });

  const marked = `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="128"><rect width="256" height="128" fill="white"/><rect x="32" y="80" width="16" height="16" fill="blue"/></svg>`;
  const shifted = `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="100" viewBox="-50 100 400 200"><rect x="0" y="230" width="20" height="20" fill="blue"/></svg>`;
  const BASES = {
    "an SVG with a shifted, letterboxed viewBox": async () => [{ type: "svg", contents: shifted }, [10, 240]],
    "a cropped SVG": async () => [
      {
        ...svg(
          200,
          100,
          '<path d="M20 20H150V90H20z" fill="none" stroke="black"/><path d="M35 65h10v10h-10z" fill="blue"/>',
        ),
        crop: true,
      },
      [40, 70],
    ],
    "a PDF": async () => [await pdf(), [30, 70]],
    "a turned and cropped PDF": async () => [await pdf(1, { turned: true }), [30, 70]],
    "a PNG": async () => [await image(marked), [40, 88]],
    "a JPEG": async () => [await image(marked, "jpeg"), [40, 88]],
  };

  test.each(Object.keys(BASES))("on the mark of %s, on a canvas that grew", async (kind) => {
    const [base, position] = await BASES[kind]();
    const labels = [{ tex: block(3, 3, "red"), position, rotation: 0.7, offset: [-70, 0] }];
    for (const format of FORMATS) {
      const document = overlay(labels, { base });
      // pdftoppm shifts an image that it enlarges by part of a pixel, so Poppler's other renderer draws these.
      const pixels =
        format === "pdf"
          ? await decode(
              poppler(
                "pdftocairo",
                ["-png", "-singlefile", "-r", "432", "-", "-"],
                await service.render(document, "pdf"),
              ),
            )
          : await renderPixels(service, document, format, 6);
      const [x, y] = centreOf(pixels, 6, 2);
      expect(apart(centreOf(pixels, 6, 0), [x - 70, y]), format).toBeLessThan(0.25);
    }
  });
});
