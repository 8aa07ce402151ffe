import { describe, expect, test } from "vitest";
import { pdfText, pixelsOf, poppler, renderPixels } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";
import { block, overlay, pdf } from "./pictures.js";

const service = useService();
const noTools = missing("pdflatex", "pdftoppm");
const BAR = block(20, 10);

describe.skipIf(noTools)("a PDF of several pages", () => {
  test("has labels on the pages named, and the others as they were", async () => {
    const base = await pdf(3);
    const document = overlay(
      [
        {
          tex: ["last", "first"],
          positions: [
            [200, 50],
            [100, 50],
          ],
          page: [2, 0],
        },
      ],
      { base },
    );
    const handle = await service.compile(document);
    expect(handle).toMatchObject({ pages: 3, width: 200, placements: [{ page: 2 }, { page: 0 }] });
    expect(handle.page_sizes.map(({ width }) => width > 200)).toEqual([false, false, true]);
    const bytes = await service.render(document, "pdf");
    const words = pdfText(bytes)
      .split("\f")
      .map((page) => page.trim().split(/\s+/).sort());
    expect(words).toEqual([["Sheet0", "first"], ["Sheet1"], ["Sheet2", "last"]]);
    const [before, after] = await Promise.all(
      [Buffer.from(base.contents, "base64"), bytes].map((each) => pixelsOf(each, "pdf", 2, 1)),
    );
    expect(after.data.equals(before.data)).toBe(true);
    expect(poppler("pdfimages", ["-list", "-"], bytes).toString().trim().split("\n")).toHaveLength(2);
  });

  test("puts a label on the base's own page by default, and refuses a page that is not there", async () => {
    const base = { ...(await pdf(3)), page: 1 };
    expect(
      (await service.compile(overlay([{ tex: BAR, position: [50, 50] }], { base }))).placements,
    ).toMatchObject([{ page: 1 }]);
    const problem = await service.problem(overlay([{ tex: BAR, position: [0, 0], page: 3 }], { base }));
    expect(problem).toMatchObject({ code: "page_out_of_range", first: { pointer: "/labels/0/page" } });
  });
});

describe.skipIf(noTools)("grid", () => {
  const numbers = async (fields) => pdfText(await service.render(overlay([], fields), "pdf")).split(/\s+/);

  test("is drawn at round image units, on a canvas of the same size", async () => {
    expect(await service.compile(overlay([], { grid: true }))).toMatchObject({
      width: 200,
      height: 100,
      placements: [],
    });
    expect(await numbers({ grid: true })).toEqual(expect.arrayContaining(["0", "50", "100", "150"]));
    const { width, data } = await renderPixels(service, overlay([], { grid: true }), "png", 4);
    const row = Array.from({ length: width }, (_, x) => data[3 * (70 * 4 * width + x) + 1]);
    expect([...new Set(row.flatMap((green, x) => (green < 240 ? [Math.round(x / 4)] : [])))]).toEqual([
      0, 50, 100, 150, 200,
    ]);
  });

  test("is in data where there is an axis, unless it names a space", async () => {
    const axis = { rect: [10, 10, 150, 80], limits: [1, 1000, 0, 0.4], xscale: "log10" };
    expect(await numbers({ axis, grid: true })).toEqual(
      expect.arrayContaining(["1", "10", "100", "1000", "0.2"]),
    );
    expect(await numbers({ axis, grid: "image" })).toContain("150");
  });
});
