import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { degrees, PDFDocument, PDFName, PDFString, rgb, StandardFonts } from "@cantoo/pdf-lib";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { inFolder } from "../../support/folders.js";
import { inkOf } from "../../support/ink.js";
import { pdfOf, stream } from "../../support/pdf-pages.js";
import {
  colorAt,
  decode,
  difference,
  extent,
  isRed,
  pdfText,
  pixelsOf,
  poppler,
  renderPixels,
} from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";

const FORMATS = ["png", "svg", "pdf"];
const file = (type, bytes, fields = {}) => ({
  type,
  contents: Buffer.from(bytes).toString("base64"),
  encoding: "base64",
  ...fields,
});
const near = (values, digits = 0) =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, expect.closeTo(value as number, digits)]),
  );

/** Pages of 200 x 100 pt with a word and, off centre, a red box of 30.4 x 20.2 pt. */
async function makePdf(...changes) {
  const document = await PDFDocument.create();
  const font = await document.embedFont(StandardFonts.Helvetica);
  for (const [index, change] of changes.entries()) {
    const page = document.addPage([200, 100]);
    page.drawRectangle({ x: 50, y: 30, width: 30.4, height: 20.2, color: rgb(1, 0, 0) });
    if (changes.length > 1) page.drawText(`page${index}`, { x: 100, y: 50, size: 12, font });
    change(page);
  }
  return Buffer.from(await document.save());
}

const qpdf = (pdf, args) =>
  inFolder({ "in.pdf": pdf }, (cwd) => {
    execFileSync("qpdf", [...args, "in.pdf", "out.pdf"], { cwd });
    return readFileSync(`${cwd}/out.pdf`);
  });

describe.skipIf(missing("pdftoppm", "qpdf", "gs"))("a file", () => {
  const service = useService();

  describe("that is a PDF", () => {
    test.each([0, 90, 180, 270, -90])(
      "with an offset CropBox and /Rotate %i is shown as Poppler shows it",
      async (angle) => {
        const pdf = await makePdf((page) => {
          page.setCropBox(40, 20, 120, 70);
          page.setRotation(degrees(angle));
        });
        const [width, height] = angle % 180 ? [70, 120] : [120, 70];
        expect(await service.compile(file("pdf", pdf))).toMatchObject({ width, height, depth: 0, pages: 1 });
        const { count: _, ...theirs } = extent(await pixelsOf(pdf, "pdf", 8), 8, isRed)!;
        for (const format of FORMATS) {
          expect(
            extent(await renderPixels(service, file("pdf", pdf), format, 8), 8, isRed),
            format,
          ).toMatchObject(near(theirs, 0.4));
        }
      },
    );

    test("is enlarged by its UserUnit", async () => {
      const document = file(
        "pdf",
        await makePdf((page) => page.node.set(PDFName.of("UserUnit"), page.doc.context.obj(2))),
      );
      expect(await service.compile(document)).toMatchObject({ width: 400, height: 200 });
      for (const format of FORMATS) {
        expect(await inkOf(service, document, { format, density: 4 }), format).toMatchObject(
          near({ left: 100, bottom: 140 }),
        );
      }
    });

    test.skipIf(missing("pdflatex"))("from TeX is enlarged by its UserUnit, too", async () => {
      const contents = String.raw`\documentclass{standalone}\pdfpageattr{/UserUnit 2}
        \begin{document}\rule{60bp}{10bp}\end{document}`;
      expect(await service.compile({ type: "tex", contents, crop: false })).toMatchObject(
        near({ width: 120, height: 20 }),
      );
    });

    test("is cropped to its exact ink", async () => {
      const { width, height } = await service.compile(file("pdf", await makePdf(() => {}), { crop: true }));
      expect(Math.max(Math.abs(width - 30.4), Math.abs(height - 20.2))).toBeLessThan(0.08);
    });

    test("gives each page's size, and one page as a PDF of its own with its links", async () => {
      const link = (page) => {
        const action = { S: "URI", URI: PDFString.of("https://example.org/") };
        page.node.addAnnot(
          page.doc.context.register(
            page.doc.context.obj({ Subtype: "Link", Rect: [100, 48, 140, 60], A: action }),
          ),
        );
      };
      const document = file("pdf", await makePdf((page) => page.setSize(300, 150), link));
      expect((await service.compile(document)).page_sizes).toEqual([
        { width: 300, height: 150 },
        { width: 200, height: 100 },
      ]);
      const single = await service.render(document, "pdf", { page: 1 });
      expect(pdfText(single)).toBe("page1");
      expect(poppler("pdfinfo", ["-url", "-"], single).toString()).toContain("https://example.org/");
      expect(pdfText(await service.render({ ...document, page: 0 }, "pdf"))).toBe("page0");
      expect(await service.compile({ ...document, page: 1 })).toMatchObject({ width: 200, pages: 2 });
    });

    test("keeps the annotations that a viewer shows", async () => {
      const pdf = await makePdf((page) => {
        const { context } = page.doc;
        const look = context.register(
          context.stream("1 0 0 rg 0 0 10 10 re f", { Subtype: "Form", BBox: [0, 0, 10, 10] }),
        );
        page.node.addAnnot(
          context.register(
            context.obj({ Type: "Annot", Subtype: "Stamp", F: 4, Rect: [150, 80, 160, 90], AP: { N: look } }),
          ),
        );
      });
      for (const format of FORMATS) {
        expect(await inkOf(service, file("pdf", pdf), { format, density: 4 }), format).toMatchObject(
          near({ right: 160, top: 10 }),
        );
      }
    });

    test("says so when it is encrypted, cut off or no PDF", async () => {
      const pdf = await makePdf(() => {});
      const detail = async (bytes) => (await service.problem(file("pdf", bytes))).detail;
      expect(await detail(qpdf(pdf, ["--encrypt", "secret", "owner", "256", "--"]))).toMatch(/encrypted/);
      expect(await detail(pdf.subarray(0, pdf.length / 2))).toMatch(/damaged/);
      expect(await detail(qpdf(pdf, ["--object-streams=disable"]).subarray(0, -120))).toMatch(/damaged/);
      expect(await detail("hello")).toMatch(/not a PDF/);
    });

    test("with a corrupt form can be recoloured all the same", async () => {
      const pdf = pdfOf({
        content: "0 0 100 100 re f /X Do",
        resources: "/XObject<</X 5 0 R>>",
        objects: [stream("/Subtype/Form/BBox[0 0 9 9]/Filter/FlateDecode", "not deflated")],
      });
      for (const format of FORMATS) {
        const pixels = await renderPixels(service, file("pdf", pdf), format, 1, { color: "red" });
        expect(colorAt(pixels, 50, 50), format).toEqual([255, 0, 0]);
      }
    });

    test("opens when it is encrypted without a password", async () => {
      const pdf = qpdf(
        await makePdf(
          () => {},
          () => {},
        ),
        ["--encrypt", "", "owner", "256", "--"],
      );
      expect(pdfText(await service.render(file("pdf", pdf), "pdf", { page: 0 }))).toBe("page0");
    });
  });

  describe("that is EPS", () => {
    const eps = (comments, more = "") =>
      `%!PS-Adobe-3.0 EPSF-3.0\n${comments}\n%%EndComments\n1 0 0 setrgbcolor 110 220 10 5 rectfill\n${more}`;
    const offset = eps("%%BoundingBox: 100 200 150 230", "showpage\n");
    const withPreview = (program) => {
      const header = Buffer.alloc(30);
      [0xc6d3d0c5, 34, program.length, 0, 0, 30, 4].forEach((value, at) =>
        header.writeUInt32LE(value, 4 * at),
      );
      return Buffer.concat([
        header,
        Buffer.from("II*\0"),
        Buffer.from(program),
        Buffer.from("\xff trailing preview", "latin1"),
      ]);
    };

    test.each([
      ["a box off the origin", offset],
      ["a DOS preview", withPreview(offset)],
      ["CRLF and a byte-order mark", `\uFEFF${offset.replaceAll("\n", "\r\n")}`],
      ["its box at the end", eps("%%BoundingBox: (atend)", "%%Trailer\n%%BoundingBox: 100 200 150 230\n")],
      [
        "a page size of its own",
        eps("%%BoundingBox: 100 200 150 230", "<< /PageSize [600 800] >> setpagedevice showpage quit"),
      ],
    ])("with %s has its ink where its box says", async (_, program) => {
      expect(await service.compile(file("eps", program))).toMatchObject({
        width: 50,
        height: 30,
        pages: 1,
        warnings: [],
      });
      expect(await inkOf(service, file("eps", program))).toEqual(
        near({ left: 10, top: 5, right: 20, bottom: 10 }, 0.5),
      );
    });

    test("keeps a fractional box", async () => {
      const program = eps("%%BoundingBox: 100 200 151 231\n%%HiResBoundingBox: 100.25 200 150.75 230.25");
      expect(await service.compile(file("eps", program))).toMatchObject(
        near({ width: 50.5, height: 30.25 }, 1.5),
      );
    });

    test("without a box is trimmed, with a warning", async () => {
      const { width, warnings } = await service.compile({ type: "eps", contents: eps("%%Title: x") });
      expect(width).toBeCloseTo(10, 0);
      expect(warnings[0].message).toContain("BoundingBox");
    });

    test("names the error of a broken program", async () => {
      expect(await service.problem(file("eps", eps("%%BoundingBox: 0 0 9 9", "nonsense")))).toMatchObject({
        status: 422,
        detail: expect.stringMatching(/undefined in nonsense/),
      });
    });
  });

  describe("that is an image", () => {
    /** 64 x 32 pixels, with the top left quarter red. */
    const picture = () => {
      const red = {
        input: { create: { width: 32, height: 16, channels: 3 as const, background: "red" } },
        left: 0,
        top: 0,
      };
      return sharp({ create: { width: 64, height: 32, channels: 3, background: "#3050c0" } }).composite([
        red,
      ]);
    };
    const withoutChunk = (png, name) => {
      const at = png.indexOf(name) - 4;
      return at < 0
        ? png
        : Buffer.concat([png.subarray(0, at), png.subarray(at + 12 + png.readUInt32BE(at))]);
    };

    test("takes its size from its stored resolution, else from 96 dpi", async () => {
      const widthOf = async (bytes, fields = {}) =>
        (await service.compile(file("image", await bytes, fields))).width;
      expect(await widthOf(withoutChunk(await picture().png().toBuffer(), "pHYs"))).toBe(48);
      expect(await widthOf(picture().jpeg().toBuffer())).toBe(48);
      expect(await widthOf(picture().webp().toBuffer())).toBe(48);
      expect(await widthOf(picture().withMetadata({ density: 300 }).png().toBuffer())).toBe(15.36);
      expect(await widthOf(picture().withMetadata({ density: 72 }).jpeg().toBuffer())).toBe(64);
      expect(await widthOf(picture().withMetadata({ density: 300 }).jpeg().toBuffer(), { dpi: 144 })).toBe(
        32,
      );
    });

    test("comes back pixel for pixel at its own resolution", async () => {
      const noise = {
        width: 100,
        height: 37,
        channels: 3 as const,
        background: "grey",
        noise: { type: "gaussian" as const, mean: 128, sigma: 60 },
      };
      const png = await sharp({ create: noise }).withMetadata({ density: 110 }).png().toBuffer();
      const ours = await decode(await service.render(file("image", png), "png", { dpi: 110 }));
      expect([ours.width, ours.height]).toEqual([100, 37]);
      expect(ours.data.equals((await decode(png)).data)).toBe(true);
    });

    test.each([2, 3, 4, 5, 6, 7, 8])("with EXIF orientation %i stands upright", async (orientation) => {
      const jpeg = await picture()
        .withMetadata({ orientation, density: 72 })
        .jpeg({ quality: 100 })
        .toBuffer();
      const upright = await decode(jpeg, { autoOrient: true });
      for (const format of FORMATS) {
        const ours = await renderPixels(service, file("image", jpeg), format, 1);
        expect([ours.width, ours.height]).toEqual([upright.width, upright.height]);
        expect(await difference(ours, upright), format).toBeLessThan(0.03);
      }
    });

    test("with padding before its EXIF is turned once", async () => {
      const jpeg = await picture().withMetadata({ orientation: 3, density: 72 }).jpeg().toBuffer();
      // Without its colour profile, the file is not recoded.
      const profile = jpeg.indexOf("ICC_PROFILE") - 4;
      const rest = jpeg.subarray(profile + 2 + jpeg.readUInt16BE(profile + 2));
      const padded = Buffer.concat([jpeg.subarray(0, 2), Buffer.of(0xff), jpeg.subarray(2, profile), rest]);
      const ours = await renderPixels(service, file("image", padded), "png", 1);
      expect(await difference(ours, await decode(padded, { autoOrient: true }))).toBeLessThan(0.03);
    });

    test("keeps its transparency in every format", async () => {
      const png = await sharp({ create: { width: 8, height: 8, channels: 4, background: "#ff000080" } })
        .png()
        .toBuffer();
      for (const format of FORMATS) {
        const color = colorAt(
          await renderPixels(service, file("image", png), format, 2, { background: "blue" }),
          4,
          4,
        );
        expect(color, format).toEqual([128, 0, 127].map((value) => expect.closeTo(value, -1)));
      }
    });

    test("says so when it is cut off or no image", async () => {
      for (const bytes of [await picture().png().toBuffer(), await picture().jpeg().toBuffer()]) {
        expect((await service.problem(file("image", bytes.subarray(0, -40)))).detail).toMatch(/damaged/);
      }
      expect((await service.problem(file("image", "hello"))).detail).toMatch(/not a PNG/);
    });
  });

  test("that is SVG is 0.75 pt a pixel, and can be cropped", async () => {
    const contents =
      '<svg xmlns="http://www.w3.org/2000/svg" width="640" height="480"><rect width="640" height="480" fill="white"/><rect x="100" y="40" width="41" height="21" fill="red"/></svg>';
    expect(await service.compile({ type: "svg", contents })).toMatchObject({ width: 480, height: 360 });
    const cropped = { type: "svg", contents, crop: true };
    expect(await service.compile(cropped)).toMatchObject(near({ width: 30.75, height: 15.75 }, 0.7));
    for (const format of FORMATS) {
      expect(await inkOf(service, cropped, { format }), format).toEqual(
        near({ left: 0, top: 0, right: 30.75, bottom: 15.75 }, 0.3),
      );
    }
  });
});
