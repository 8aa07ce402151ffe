/** Typeset labels as elements of the chart, standing where its text stood. */
import type { Label } from "../types.js";
import type { Measured, Run } from "./measure.js";
import { SVG } from "./measure.js";

/** The size that labels are set at, in pt. */
export const FONT_SIZE = 12;

/** The width of a space in em, for those between runs: a label has none at its ends. */
const SPACE = 1 / 3;

/** What a chart's style sheet commonly sets on `path` and `g`, with the values that a label starts from. */
const PAINT: Record<string, string> = {
  fill: "currentColor",
  "fill-opacity": "1",
  stroke: "none",
  "stroke-width": "1",
  "stroke-opacity": "1",
  "stroke-dasharray": "none",
  "shape-rendering": "auto",
};

let copies = 0;

function group(transform: string): SVGGElement {
  const element = document.createElementNS(SVG, "g");
  element.setAttribute("transform", transform);
  return element;
}

/** A label's shapes with ids of their own, and with their paint out of the reach of the page's style sheets. */
export function shapesOf({ svg }: Label): SVGGElement {
  const markup = svg
    .replace(/ style="vertical-align:[^"]*"/, "")
    .replace(/( id="|href="#|url\(#)/g, `$1figtex${copies++}-`);
  const root = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
  const shapes = document.createElementNS(SVG, "g");
  shapes.append(...[...root.children].filter(({ localName }) => localName !== "title"));
  for (const [name, start] of Object.entries(PAINT)) {
    shapes.style.setProperty(name, start);
    for (const shape of shapes.querySelectorAll<SVGElement>("g, path, use, rect")) {
      const value = shape.style.getPropertyValue(name) || (shape.getAttribute(name) ?? "inherit");
      const isInk = /^(#000|#000000|black)$/.test(value) && !shape.closest("mask");
      shape.style.setProperty(name, isInk ? "currentColor" : value);
    }
  }
  return shapes;
}

function haloOf(label: Label, { color, width }: NonNullable<Run["halo"]>): SVGGElement {
  const shapes = shapesOf(label);
  for (const { style } of shapes.querySelectorAll("path")) {
    // Glyphs are drawn in units of their own, which the stroke must not follow.
    style.cssText += `;stroke:${color};stroke-width:${width}px;stroke-linejoin:round;vector-effect:non-scaling-stroke`;
  }
  return shapes;
}

function drawRun(run: Run, label: Label, x: number): SVGGElement {
  const scale = run.size / FONT_SIZE;
  const element = group(
    `translate(${x} ${run.baseline - (label.height - label.depth) * scale}) scale(${scale})`,
  );
  element.style.color = run.color;
  if (run.opacity < 1) element.style.opacity = String(run.opacity);
  if (run.halo) element.append(haloOf(label, run.halo));
  element.append(shapesOf(label));
  return element;
}

export function draw({ lines, matrix, effects }: Measured, labels: Map<Run, Label>): SVGGElement {
  const element = group(String(matrix));
  for (const [name, value] of Object.entries(effects)) element.style.setProperty(name, value);
  for (const { runs, x, anchor } of lines) {
    let width = 0;
    const starts = runs.map((run, index) => {
      if (index > 0 && (run.text.startsWith(" ") || runs[index - 1]!.text.endsWith(" ")))
        width += SPACE * run.size;
      const start = width;
      width += (labels.get(run)!.width * run.size) / FONT_SIZE;
      return start;
    });
    element.append(
      ...runs.map((run, index) => drawRun(run, labels.get(run)!, x - anchor * width + starts[index]!)),
    );
  }
  return element;
}
