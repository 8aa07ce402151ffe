import { PDFDocument, PDFName } from "@cantoo/pdf-lib";
import { describe, expect, test } from "vitest";
import type { Pdf } from "../../../model/drawing.js";
import { BLACK } from "../../../model/drawing.js";
import { writePdf } from "../../../workers/export/pdf/writer.js";
import { compilePdf } from "../../../workers/engines/pdf.js";
import { recoloredData } from "../../../workers/pdf/recolor.js";
import { byPoppler, mismatch, PAGE, pdfOf, stream } from "../../support/pdf-pages.js";
import { missing } from "../../support/tools.js";
import { settings } from "../svg/drawn.js";

const LINK = "<</Subtype/Link/Rect[10 70 30 90]/A<</S/URI/URI(https://example.org/)>>>>";
const form = (content, entries = "") => stream(`/Subtype/Form/BBox[0 0 100 100]${entries}`, content);
const item = (data) => ({ kind: "pdf" as const, data, page: 0, box: PAGE });

const sheetOf = (items) => ({ width: 100, height: 100, depth: 0, alt: "", ink: BLACK, items });

async function linksOf(items) {
  const { node } = (await PDFDocument.load(await writePdf([sheetOf(items)], settings))).getPage(0);
  return (node.Annots()?.asArray() ?? []).map(
    (ref) => /Rect \[ (.*?) \]/.exec(`${node.context.lookup(ref)}`)![1],
  );
}

describe("a page with a stamp on it", () => {
  const stamped = pdfOf({
    content: "",
    page: `/Annots[${LINK}<</Subtype/Stamp/F 4/Rect[40 40 90 80]/AP<</N 5 0 R>>>>]`,
    objects: [form("0 0 100 100 re f")],
  });
  const compile = async (pdf) => {
    const document = {
      type: "PDFDocument",
      contents: pdf.toString("base64"),
      encoding: "base64",
      crop: false,
    };
    return (await compilePdf(document as never, { settings } as never)).pages[0]!;
  };

  test("keeps its links", async () => {
    expect(await linksOf((await compile(stamped)).items)).toEqual(["10 70 30 90"]);
  });

  test.skipIf(missing("pdftoppm"))("shows the marks that have no appearance of their own", async () => {
    const marked = pdfOf({
      content: "",
      page: "/Annots[<</Subtype/Square/F 4/Rect[20 20 80 80]/C[1 0 0]/IC[1 0 0]>>]",
    });
    const [{ data }] = (await compile(marked)).items as Pdf[];
    expect(
      await mismatch(
        byPoppler(pdfOf({ content: "1 0 0 rg 20 20 60 60 re f" })),
        byPoppler(await writePdf([sheetOf([item(data)])], settings)),
      ),
    ).toBeLessThan(0.05);
  });

  test("keeps a size that it inherits", async () => {
    const box = PDFName.of("MediaBox");
    const document = await PDFDocument.load(stamped);
    const { node } = document.getPage(0);
    node.Parent()!.set(box, node.MediaBox());
    node.delete(box);
    expect(await compile(Buffer.from(await document.save()))).toMatchObject({ width: 100, height: 100 });
  });
});

test("each copy of a symbol has its links in its own place", async () => {
  const symbol = [item(pdfOf({ content: "", page: `/Annots[${LINK}]` }))];
  const [x, y] = [Float64Array.of(0, 50), Float64Array.of(0, 40)];
  expect(await linksOf([{ kind: "stamps", symbol, bounds: PAGE, x, y }])).toEqual([
    "10 70 30 90",
    "60 30 80 50",
  ]);
});

describe.skipIf(missing("pdftoppm"))("recolouring gives the page as written in red, for", () => {
  const [left, right] = ["0 0 40 100 re f", "60 0 40 100 re f"];
  const drawing = (content, inner, spaces = "") => ({
    content,
    resources: `/XObject<</X 5 0 R>>/ColorSpace<<${spaces}>>`,
    objects: [form(inner, "/Resources<<>>")],
  });
  const masked = (content) => ({
    content,
    resources: "/ExtGState<</M<</SMask<</S/Luminosity/BC[1]/G 5 0 R>>>>>>",
    objects: [form(left, "/Group<</S/Transparency/CS/DeviceGray>>")],
  });
  const GRAY = "/C[/CalGray<</WhitePoint[.9505 1 1.089]>>]";

  test.each([
    [
      "a form that sets colours in its caller's device space",
      drawing("/DeviceGray cs 0 sc /X Do", `.5 sc ${left} 0 sc ${right}`),
      { content: `.5 g ${left} 1 0 0 rg ${right}` },
    ],
    [
      "a form that sets colours in a space that only its caller names",
      drawing("/C cs 0 sc /X Do", `0 sc ${right} .5 sc ${left}`, GRAY),
      drawing(`/C cs .5 sc ${left} 1 0 0 rg ${right}`, "", GRAY),
    ],
    [
      "the black that a space starts in",
      { content: `/DeviceRGB cs ${left} 0 0 1 sc ${right}` },
      { content: `1 0 0 rg ${left} 0 0 1 rg ${right}` },
    ],
    [
      "a soft mask that sets no colour",
      masked("/M gs 0 0 100 100 re f"),
      { content: "1 0 0 rg 40 0 60 100 re f" },
    ],
  ])("%s", async (_, given, expected) => {
    const recolored = await recoloredData(item(pdfOf(given)), "#ff0000");
    expect(await mismatch(byPoppler(pdfOf(expected)), byPoppler(recolored))).toBe(0);
  });
});
