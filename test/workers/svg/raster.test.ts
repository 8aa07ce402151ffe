import fc from "fast-check";
import { expect, test } from "vitest";
import type { Matrix } from "../../../model/geometry.js";
import { compose, invert, rotation, scaling, transformPoint, translation } from "../../../model/geometry.js";
import { rasteriseSvg } from "../../../workers/svg/raster.js";
import { pixelsOf, read, settings, svg } from "./drawn.js";

const SIZE = 'width="200pt" height="100pt" viewBox="0 0 200 100"';
const DEFINITIONS = `<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width="1" height="1"/></clipPath>
  <mask id="m" maskContentUnits="objectBoundingBox"><rect width="1" height="1" fill="white"/></mask>
  <filter id="f"><feOffset/></filter>`;

test("pixels are not premultiplied", async () => {
  const { item } = await read(svg('<rect width="10" height="10" opacity=".5"/>'));
  const { at } = await pixelsOf(item, "#ff0000");
  expect([at(5, 5), at(15, 5)]).toEqual([
    [255, 0, 0, 128],
    [0, 0, 0, 0],
  ]);
});

test("any strip of a turned and zoomed figure has ink just where its nested layers are", async () => {
  const layer = fc.constantFrom('opacity=".9"', 'clip-path="url(#c)"', 'mask="url(#m)"', 'filter="url(#f)"');
  const view = fc.record({
    layers: fc.array(layer, { minLength: 1, maxLength: 3 }),
    degrees: fc.constantFrom(0, 30, 90, 200),
    zoom: fc.constantFrom(2, 20),
    x: fc.integer({ min: -20, max: 220 }),
    y: fc.integer({ min: -20, max: 120 }),
  });
  const holds = fc.asyncProperty(view, async ({ layers, degrees, zoom, x, y }) => {
    const shapes =
      '<path d="M20 20H90V80H20z"/><path d="M90 20H180V80H90z"/><g opacity=".5"><path d="M30 30h1v1z"/></g>';
    const body = layers.reduce((inner, attribute) => `<g ${attribute}>${inner}</g>`, shapes);
    const { item } = await read(
      svg(`${DEFINITIONS}${body}<g opacity=".5"><circle cx="9000" r="5"/></g>`, SIZE),
    );
    const matrix = compose(
      translation(200, 0),
      scaling(zoom),
      rotation((degrees * Math.PI) / 180),
      translation(-x, -y),
    );
    const pixels = await rasteriseSvg(item, { ink: "#000000", matrix, width: 400, height: 2 }, settings);
    for (let column = 0; column < 400; column += 7) {
      const [px, py] = transformPoint(invert(matrix), [column + 0.5, 0.5]);
      const inside = Math.min(px - 20, 180 - px, py - 20, 80 - py);
      if (Math.abs(inside) > 1 && Math.abs(px - 90) > 1)
        expect(pixels[4 * column + 3]! > 128).toBe(inside > 0);
    }
  });
  await fc.assert(holds, { seed: 7, numRuns: 30 });
});

test("a shadow shows in a strip that its shape is outside of", async () => {
  const shadow = '<filter id="f" height="3"><feOffset dy="10"/></filter>';
  const { item } = await read(svg(`${shadow}<rect width="200" height="10" filter="url(#f)"/>`, SIZE));
  const matrix = compose(scaling(20), translation(0, -18));
  expect((await rasteriseSvg(item, { ink: "#000000", matrix, width: 8, height: 2 }, settings))[3]).toBe(255);
});

test("a strip can be wider than one tile", async () => {
  const { item } = await read(svg('<rect x="170" width="20" height="100"/>', SIZE));
  const matrix: Matrix = scaling(200);
  const pixels = await rasteriseSvg(item, { ink: "#000000", matrix, width: 40_000, height: 2 }, settings);
  const alpha = (x: number) => pixels[4 * (40_000 + x) + 3];
  expect([33_999, 34_000, 37_999, 38_000].map(alpha)).toEqual([0, 255, 255, 0]);
});

test("a pattern too large to paint is the document's fault", async () => {
  const pattern = '<pattern id="p" width="1e5" height="1"><circle r="9"/></pattern>';
  const { item } = await read(svg(`${pattern}<rect width="90" height="50" fill="url(#p)"/>`));
  await expect(pixelsOf(item)).rejects.toMatchObject({ code: "invalid_document" });
});

test("a span's underline is drawn, under the spans in it too", async () => {
  const spans = '<tspan text-decoration="underline">n<tspan font-weight="bold">n</tspan></tspan>';
  const { item } = await read(svg(`<text y="60" font-family="DejaVu Sans" font-size="80">${spans}</text>`));
  const { at } = await pixelsOf(item);
  // The letter has nothing below its baseline.
  for (const x of [25, 75]) expect(Math.max(...[62, 64, 66, 68].map((y) => at(x, y)[3]!))).toBe(255);
});
