/** Works out an SVG's size from whichever of width, height and viewBox it has. */
import { MIN_SIDE } from "../../../model/drawing.js";
import type { Box, Matrix, Size } from "../../../model/geometry.js";
import { boxFromEdges, invert, PT_PER_PX, round, transformBox } from "../../../model/geometry.js";
import { LONGEST_VECTOR_SIDE } from "../../../model/rendition.js";
import type { Declared } from "../css/cascade.js";
import { invalidSvg, svgTooLarge } from "../faults.js";
import { formatNumber, parseLength } from "../geometry/lengths.js";
import { boxAttributes, fitViewBox, parseViewBox } from "../geometry/viewports.js";
import { fontSizeOf } from "../tree/computed.js";
import type { Element } from "../tree/dom.js";
import { createElement, setChildren } from "../tree/dom.js";

/** In pt. */
export interface Canvas extends Size {
  /** From the root's viewBox units to pt. */
  units: Matrix;
}

/** What browsers give an SVG that has no size and draws nothing. */
const EMPTY: Box = { x: 0, y: 0, width: 300, height: 150 };
/** More than a canvas may be, since a crop or an enclosing file can still bring an SVG within that limit. */
const MAX_SIDE = 10 * LONGEST_VECTOR_SIDE;

function formatBox({ x, y, width, height }: Box): string {
  return [x, y, width, height].map(formatNumber).join(" ");
}

/** The given sides, and for the others the origin and all that is drawn. */
function measuredViewBox(ink: Box, width: number | undefined, height: number | undefined): Box {
  return boxFromEdges(
    width ? 0 : Math.min(0, ink.x),
    height ? 0 : Math.min(0, ink.y),
    width ?? Math.max(1, ink.x + ink.width),
    height ?? Math.max(1, ink.y + ink.height),
  );
}

/** Gives a sanitised root a size in pt, a viewBox and its CSS background. */
export async function fixCanvas(
  root: Element,
  declared: Declared,
  measure: () => Promise<Box | undefined>,
): Promise<Canvas> {
  const { attribs } = root;
  const em = fontSizeOf(root);
  const side = (name: string): number | undefined => {
    const px = parseLength(declared.get(name), { em }) ?? parseLength(attribs[name], { em });
    if (px === undefined || px > 0) return px;
    throw invalidSvg(
      `The SVG's ${name} is ${formatNumber(px)}.`,
      "Give it a size above 0, or only a viewBox.",
    );
  };
  const [givenWidth, givenHeight] = [side("width"), side("height")];
  for (const name of ["x", "y", "transform", "overflow", "display"]) delete attribs[name];

  let viewBox = parseViewBox(attribs.viewBox);
  if (!viewBox) {
    const { width, height } = EMPTY;
    attribs.viewBox = formatBox({ ...EMPTY, width: givenWidth ?? width, height: givenHeight ?? height });
    const ink = givenWidth && givenHeight ? undefined : await measure();
    viewBox = measuredViewBox(ink ?? EMPTY, givenWidth, givenHeight);
    attribs.preserveAspectRatio = "none";
  }
  const scale = givenWidth ? givenWidth / viewBox.width : (givenHeight ?? viewBox.height) / viewBox.height;
  const inPt = (px: number): number => Math.max(MIN_SIDE, round(px * PT_PER_PX));
  const width = inPt(givenWidth ?? scale * viewBox.width);
  const height = inPt(givenHeight ?? scale * viewBox.height);
  if (!(Math.max(width, height) <= MAX_SIDE))
    throw svgTooLarge(
      `The SVG is more than ${LONGEST_VECTOR_SIDE} pt across.`,
      "Give it a smaller width and height.",
    );
  Object.assign(attribs, { width: `${width}pt`, height: `${height}pt`, viewBox: formatBox(viewBox) });

  const units = fitViewBox(viewBox, { width, height }, attribs.preserveAspectRatio);
  const fill = declared.get("background-color");
  if (fill && /^#.{6}(?!00)/.test(fill)) {
    const box = transformBox(invert(units), { x: 0, y: 0, width, height });
    const place = boxAttributes(box);
    const backdrop = createElement("rect", { ...place, fill, "fill-opacity": "1", stroke: "none" });
    setChildren(root, [backdrop, ...root.children]);
  }
  return { width, height, units };
}
