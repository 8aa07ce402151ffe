/** Every answer that a benchmark times is checked, so that speed is never that of a wrong result. */
import assert from "node:assert/strict";
import type { Answer } from "./harness.js";

/** An SVG that draws something, at the size that its handle gives. */
export function checkSvgText(svg: string, width: number) {
  assert.ok(
    svg.startsWith("<svg ") && svg.endsWith("</svg>\n") && svg.includes("<path"),
    "an SVG with outlines",
  );
  assert.equal(Number(/width="([\d.]+)pt"/.exec(svg)![1]), width);
}

/** `boxWidth` is TeX's own, which the canvas covers and exceeds only by overhanging ink. */
export function checkSvg({ status, headers, body }: Answer, boxWidth?: number) {
  assert.equal(status, 200, body.toString());
  const width = Number(headers["figtex-width"]);
  checkSvgText(body.toString(), width);
  if (boxWidth !== undefined)
    assert.ok(width > boxWidth - 0.1 && width < boxWidth + 3, `${width} pt against TeX's ${boxWidth}`);
}

export function checkPng({ status, body }: Answer, pixelsWide: number) {
  assert.equal(status, 200, body.toString());
  assert.equal(body.toString("latin1", 1, 4), "PNG");
  assert.equal(body.readUInt32BE(16), pixelsWide);
}
