import { describe, expect, test } from "vitest";
import { colorAt, extent, isBlack, isBlue, isRed, pdfText, renderPixels } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";
import { block, FORMATS, image, overlay, svg } from "./pictures.js";

const service = useService();
const DENSITY = 4;
const BAR = block(20, 10);
const boxes = async (labels, fields?) => (await service.compile(overlay(labels, fields))).placements;

function expectEdges(pixels, isWanted, edges, tolerance = 0.3) {
  const found = extent(pixels, DENSITY, isWanted)!;
  for (const [edge, at] of Object.entries<number>(edges)) {
    expect(Math.abs(found[edge] - at), `${edge} is ${found[edge]}, not ${at}`).toBeLessThanOrEqual(tolerance);
  }
}

describe.skipIf(missing("pdflatex", "pdftoppm")).each(FORMATS)("in %s", (format) => {
  const draw = (label, fields?) =>
    renderPixels(service, overlay([{ tex: BAR, position: [50, 50], ...label }], fields), format, DENSITY);
  const at = (pixels, x, y) => colorAt(pixels, x * DENSITY, y * DENSITY) as [number, number, number];
  const line = { target: [150, 50], linecolor: "red", linewidth: 2 };

  test("a line runs from the label's edge to its target, less shrink", async () => {
    expectEdges(await draw({ ...line, shrink: 10 }), isRed, { left: 60.5, right: 141, top: 49, bottom: 51 });
  });

  test("an arrow's tip is on the target", async () => {
    const pixels = await draw({ ...line, arrow: true });
    expectEdges(pixels, isRed, { right: 150, y: 50 }, 0.6);
    expect([isRed(...at(pixels, 141, 52.5)), isRed(...at(pixels, 130, 52.5))]).toEqual([true, false]);
  });

  test("a curved line bows to its left by that share of its length", async () => {
    expectEdges(await draw({ ...line, curvature: 0.2 }), isRed, { top: 50 - 0.2 * 95 - 1, right: 151 });
  });

  test("a leader goes back to the position, in the label's colour", async () => {
    const pixels = await draw({
      offset: [0, 30],
      leader: true,
      color: "blue",
      linewidth: 1,
      linestyle: "solid",
    });
    expectEdges(pixels, isBlue, { top: 15, bottom: 50.5 });
  });

  test("a box has its padding, border and round corners, and turns with the label", async () => {
    const box = { background_color: "blue", strokecolor: "red", strokewidth: 2, padding: 4, cornerradius: 8 };
    const pixels = await draw({ ...box, rotation: "90deg" });
    expectEdges(pixels, isRed, { left: 39, right: 61, top: 34, bottom: 66 });
    expectEdges(pixels, isBlue, { left: 41, right: 59, top: 36, bottom: 64 });
    expectEdges(pixels, isBlack, { left: 45, right: 55, top: 40, bottom: 60 });
    expect(at(pixels, 40, 35)).toEqual([255, 255, 255]);
  });

  test("opacity fades the label and its box as one", async () => {
    const pixels = await draw({ background_color: "red", opacity: 0.5 });
    for (const channel of at(pixels, 50, 50)) expect(Math.abs(channel - 128)).toBeLessThan(4);
  });

  const disc = '<circle cx="20" cy="20" r="12"/>';
  test.each([
    ["TeX outlines", async () => "$\\blacksquare$"],
    ["a TeX rule", async () => "\\rule{10pt}{6pt}"],
    ["Typst", async () => ({ type: "typst", contents: "$square.filled$" })],
    ["a PDF page", async () => "\\tikz\\fill(0,0)circle(6pt);"],
    ["an SVG", async () => svg(40, 40, disc)],
    [
      "a PNG",
      () =>
        image(
          `<svg xmlns="http://www.w3.org/2000/svg" width="160" height="160" viewBox="0 0 40 40">${disc}</svg>`,
        ),
    ],
  ])("a halo is an even rim round the ink of %s, also when stretched", async (_, tex) => {
    const pixels = await draw({
      tex: await tex(),
      width: 60,
      height: 30,
      aspect: "stretch",
      halo: 3,
      halo_color: "red",
    });
    const { left, top, right, bottom } = extent(pixels, DENSITY, isBlack)!;
    expectEdges(pixels, isRed, { left: left - 3, top: top - 3, right: right + 3, bottom: bottom + 3 }, 0.75);
    expect(at(pixels, left - 2.9, top - 2.9)).toEqual([255, 255, 255]);
  });

  test("mirror flips a picture in its own box", async () => {
    const tex = svg(20, 10, '<rect width="5" height="4" fill="red"/>');
    expectEdges(await draw({ tex, mirror: true, align: ["left", "top"] }), isRed, {
      left: 65,
      right: 70,
      top: 50,
    });
  });
});

test.skipIf(missing("pdflatex", "pdftotext"))("text with a halo is in a PDF once", async () => {
  const document = overlay([{ tex: "once", position: [50, 50], halo: true }]);
  expect(pdfText(await service.render(document, "pdf"))).toBe("once");
});

test("placements cover the box, and the canvas grows for a line and a halo too", async () => {
  const label = {
    tex: BAR,
    position: [50, 50],
    strokecolor: "red",
    target: [250, 50],
    linewidth: 2,
    halo: 4,
  };
  expect(await service.compile(overlay([label]))).toMatchObject({
    width: 255,
    placements: [{ x: 36, y: 41, width: 28, height: 18 }],
  });
});

test("a target under its label is a warning", async () => {
  const { warnings } = await service.compile(overlay([{ tex: BAR, position: [50, 50], target: [52, 50] }]));
  expect(warnings).toMatchObject([
    { message: expect.stringContaining("no line"), pointer: "/labels/0/position" },
  ]);
});

describe("a picture's size", () => {
  // A unit of data is 20 pt across and 8 pt up.
  const axis = { rect: [0, 10, 200, 80], limits: [0, 10, 0, 10] };

  test.each([
    [{ height: 20 }, [40, 20]],
    [{ width: 10, scale: 3 }, [30, 15]],
    [{ width: 30, height: 30 }, [30, 15]],
    [{ width: 30, height: 30, aspect: "stretch" }, [30, 30]],
    [{ height: 2, markerspace: "data" }, [32, 16]],
    [{ width: 2, height: 3, markerspace: "data", aspect: "stretch" }, [40, 24]],
    [{ width: 0.25, markerspace: "relative" }, [50, 25]],
  ])("%j", async (size, [width, height]) => {
    const expected = { x: 100 - width / 2, y: 50 - height / 2, width, height };
    expect(await boxes([{ tex: BAR, position: [5, 5], ...size }], { axis })).toEqual([expected]);
  });

  test("on a logarithmic axis is measured where it lies, and must fit the scale", async () => {
    const fields = { axis: { ...axis, limits: [1, 10_000, 0, 10], xscale: "log10" } };
    const label = { tex: BAR, position: [10, 5], width: 90, markerspace: "data" };
    expect(await boxes([{ ...label, align: ["left", "center"] }], fields)).toMatchObject([
      { x: 50, width: 50 },
    ]);
    expect(await service.problem(overlay([label], fields))).toMatchObject({
      status: 422,
      first: { pointer: "/labels/0/width" },
    });
  });

  test("on a reversed logarithmic axis is measured towards the lower values", async () => {
    const reversed = { ...axis, limits: [10_000, 1, 10_000, 1], xscale: "log10", yscale: "log10" };
    const label = { tex: BAR, position: [100, 100], align: ["left", "bottom"], markerspace: "data" };
    // From 100 to 10 is a decade, a quarter of each side.
    expect(await boxes([{ ...label, width: 90, height: 90, aspect: "stretch" }], { axis: reversed })).toEqual(
      [{ x: 100, y: 30, width: 50, height: 20 }],
    );
  });

  test("ranges and offsets in data place it", async () => {
    const label = {
      tex: BAR,
      xstart: 2,
      xstop: 6,
      y: 5,
      at: ["start", "middle", "end"],
      xoffset: 1,
      yoffset: [0, 1, -1],
    };
    expect(await boxes([label], { axis })).toMatchObject([
      { x: 50, y: 45 },
      { x: 90, y: 37 },
      { x: 130, y: 53 },
    ]);
  });
});
