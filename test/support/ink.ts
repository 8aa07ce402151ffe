import { expect } from "vitest";
import { extent, renderPixels } from "./pixels.js";

export const tex = (contents, fields = {}) => ({ type: "tex", contents, ...fields });
export const typst = (contents, fields = {}) => ({ type: "typst", contents, ...fields });

const MARGIN = 6;

/** The edges of a document's ink, in pt from the top left of its canvas; a margin shows any beyond it. */
export async function inkOf(
  service,
  document,
  { format = "png", density = 12, test = undefined as any } = {},
) {
  const found = extent(
    await renderPixels(service, document, format, density, { margin: MARGIN }),
    density,
    test,
  );
  expect(found, "there is ink").toBeDefined();
  const { left, top, right, bottom } = found!;
  return { left: left - MARGIN, top: top - MARGIN, right: right - MARGIN, bottom: bottom - MARGIN };
}

/** The handle's canvas holds all the ink that Poppler finds round it. */
export async function expectInkInside(service, document) {
  const { width, height } = await service.compile(document);
  const { left, top, right, bottom } = await inkOf(service, document, { format: "pdf" });
  expect(Math.min(left, top, width - right, height - bottom)).toBeGreaterThan(-0.15);
}
