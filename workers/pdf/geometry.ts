import type { PDFPageLeaf } from "@cantoo/pdf-lib";
import { PDFArray, PDFName, PDFNumber } from "@cantoo/pdf-lib";
import type { Box, Matrix } from "../../model/geometry.js";
import {
  boxFromEdges,
  compose,
  grow,
  intersection,
  rotation,
  scaling,
  transformBox,
  translation,
} from "../../model/geometry.js";
import { loadPdf, savePlain } from "./streams.js";

const LETTER: Box = { x: 0, y: 0, width: 612, height: 792 };

function attribute(page: PDFPageLeaf, name: string): unknown {
  return page.context.lookup(page.getInheritableAttribute(PDFName.of(name)));
}

function numberOf(value: unknown): number | undefined {
  return value instanceof PDFNumber ? value.asNumber() : undefined;
}

/** A PDF rectangle, whose corners may come in any order. */
export function rectangleOf(value: unknown): Box | undefined {
  if (!(value instanceof PDFArray) || value.size() < 4) return undefined;
  const [x0 = 0, y0 = 0, x1 = 0, y1 = 0] = [0, 1, 2, 3].map((index) => numberOf(value.lookup(index)));
  return x0 === x1 || y0 === y1
    ? undefined
    : boxFromEdges(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
}

/** The part of the page's own space that is displayed. */
function shownBox(page: PDFPageLeaf): Box {
  const media = rectangleOf(attribute(page, "MediaBox")) ?? LETTER;
  return intersection(media, rectangleOf(attribute(page, "CropBox")) ?? media) ?? media;
}

/** From the page's own space to pt from the top left of the page as displayed. */
export function displayMatrix(page: PDFPageLeaf): Matrix {
  const quarterTurns = Math.trunc((numberOf(attribute(page, "Rotate")) ?? 0) / 90);
  const turn = rotation((-quarterTurns * Math.PI) / 2).map(Math.round) as unknown as Matrix;
  const upright = compose(turn, scaling(1, -1));
  const { x, y } = transformBox(upright, shownBox(page));
  return compose(translation(-x, -y), upright);
}

/** PDFium ignores UserUnit and other readers honour it, so it is taken out of the file and becomes a scale. */
export async function withoutUserUnits(data: Uint8Array): Promise<{ data: Uint8Array; units: number[] }> {
  const document = await loadPdf(data);
  const units = document.getPages().map(({ node }) => {
    const unit = numberOf(node.lookup(PDFName.of("UserUnit"))) ?? 1;
    node.delete(PDFName.of("UserUnit"));
    return unit > 0 ? unit : 1;
  });
  return { data: await savePlain(document), units };
}

/** Upright pages with `margin` added on every side, and their sizes before. */
export async function widenPages(
  data: Uint8Array,
  margin: number,
): Promise<{ data: Uint8Array; sizes: Box[] }> {
  const document = await loadPdf(data);
  const sizes = document.getPages().map((page) => {
    const box = shownBox(page.node);
    const { x, y, width, height } = grow(box, margin);
    page.node.delete(PDFName.of("CropBox"));
    page.setMediaBox(x, y, width, height);
    return box;
  });
  return { data: await savePlain(document), sizes };
}
