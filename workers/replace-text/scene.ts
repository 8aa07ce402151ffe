/** Walks an SVG in paint order, and says what is drawn where. Boxes are in the item's pt. */
import type { Svg } from "../../model/drawing.js";
import { canvasOf } from "../../model/drawing.js";
import type { Box, Matrix } from "../../model/geometry.js";
import {
  compose,
  contains,
  grow,
  IDENTITY,
  transformBox,
  translation,
  unionOf,
} from "../../model/geometry.js";
import { curvesOf } from "../export/curves.js";
import { shapeBounds } from "../svg/geometry/bounds.js";
import { parseTransform } from "../svg/geometry/transforms.js";
import { fitViewBox, lengthOf, parseViewBox, placeOf, viewportMatrix } from "../svg/geometry/viewports.js";
import type { Computed } from "../svg/tree/computed.js";
import { inherit } from "../svg/tree/computed.js";
import type { Element } from "../svg/tree/dom.js";
import { elementsById, isTag, targetId } from "../svg/tree/dom.js";
import { mathtextSource } from "../svg/tree/mathtext.js";
import { idsIn } from "../svg/tree/references.js";
import { INHERITED } from "../svg/tree/vocabulary.js";

export interface Clip {
  /** Holds all that the clip lets through. */
  box: Box;
  /** It lets all of the box through. */
  exact: boolean;
}

/** What the elements round one do to it. */
export interface Setting {
  /** From its user units. */
  matrix: Matrix;
  style: Computed;
  clips: Clip[];
  opacity: number;
  /** It is masked, filtered, blended or faded together with others, which only its SVG can do. */
  composited: boolean;
}

/** A text, or the area that some other element may paint. */
export type Mark = (Setting & { text: Element }) | { area: Box };

const SHAPE = /^(path|rect|circle|ellipse|line|polyline|polygon|image)$/;
const GEOMETRY = ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2"];
/** How far a marker is taken to reach, in stroke widths or user units. */
const MARKER_REACH = 20;
const EVERYWHERE: Box = { x: -1e9, y: -1e9, width: 2e9, height: 2e9 };

function hasRelativeSize({ attribs }: Element): boolean {
  return GEOMETRY.some((name) => /[%a-df-z]$/i.test(attribs[name] ?? ""));
}

function isUpright([, b, c]: Matrix): boolean {
  return b === 0 && c === 0;
}

/** Whether a path is an upright rectangle, which is how many programs write their clips. */
function isRectangle({ name, attribs }: Element): boolean {
  if (name === "rect") return !Number(attribs.rx ?? 0) && !Number(attribs.ry ?? 0);
  if (name !== "path" || !/^\s*M[^a-z]+([hvl][^a-z]+){3,4}z?\s*$/i.test(attribs.d ?? "")) return false;
  const points = curvesOf(attribs.d!).flatMap(([, x, y]) => (y === undefined ? [] : [{ x: x!, y }]));
  const [a, b, c, d, end = a] = points;
  if (!d || points.length > 5) return false;
  const same = (axis: "x" | "y", p = a!, q = a!): boolean => Math.abs(p[axis] - q[axis]) < 1e-6;
  const goesRound = (first: "x" | "y", second: "x" | "y"): boolean =>
    same(first, a, b) && same(second, b, c) && same(first, c, d) && same(second, d, a);
  return same("x", a, end) && same("y", a, end) && (goesRound("x", "y") || goesRound("y", "x"));
}

function clipOf(clipPath: Element, user: Matrix): Clip {
  const shapes = clipPath.children.filter(isTag).filter(({ name }) => name !== "title" && name !== "desc");
  const unknown = (shape: Element): boolean => !SHAPE.test(shape.name) || hasRelativeSize(shape);
  if (clipPath.attribs.clipPathUnits === "objectBoundingBox" || shapes.some(unknown))
    return { box: EVERYWHERE, exact: false };
  const matrixOf = (shape: Element): Matrix =>
    compose(user, ...[clipPath, shape].map(({ attribs }) => parseTransform(attribs.transform)));
  const boxes = shapes.map((shape) => {
    const box = shapeBounds(shape);
    return box && transformBox(matrixOf(shape), box);
  });
  const plain = (shape: Element): boolean =>
    isRectangle(shape) && isUpright(matrixOf(shape)) && !shape.attribs["clip-path"];
  return {
    box: unionOf(boxes) ?? { x: 0, y: 0, width: 0, height: 0 },
    exact: shapes.length === 1 && plain(shapes[0]!) && !clipPath.attribs["clip-path"],
  };
}

function paintedArea(shape: Element, { matrix, style }: Setting): Box | undefined {
  const paints = (name: string): boolean =>
    !/^(none|#.{6}00)$/.test(style[name]!) && style[`${name}-opacity`] !== "0";
  const marked = ["start", "mid", "end"].some((place) => style[`marker-${place}`] !== "none");
  if (style.visibility !== "visible") return undefined;
  if (shape.name !== "image" && !paints("fill") && !paints("stroke") && !marked) return undefined;
  const box = hasRelativeSize(shape) ? EVERYWHERE : shapeBounds(shape);
  const width = lengthOf(shape, "stroke-width", style["stroke-width"]) ?? 1;
  const reach = marked ? MARKER_REACH * Math.max(1, width) : paints("stroke") ? width : 0;
  return box && transformBox(matrix, grow(box, reach));
}

export function marksOf(root: Element, item: Svg): Mark[] {
  const byId = elementsById(root);
  const marks: Mark[] = [];

  const enter = (element: Element, above: Setting): Setting => {
    const { attribs } = element;
    let matrix = attribs.transform ? compose(above.matrix, parseTransform(attribs.transform)) : above.matrix;
    const clipPath = byId.get(idsIn(attribs["clip-path"])[0] ?? "");
    const own: Clip[] = clipPath ? [clipOf(clipPath, matrix)] : [];
    if (!clipPath && /\(/.test(attribs["clip-path"] ?? "")) own.push({ box: EVERYWHERE, exact: false });
    if (element.name === "svg" && element !== root) {
      if (!/visible|auto/.test(attribs.overflow ?? ""))
        own.push({ box: transformBox(matrix, placeOf(element)), exact: isUpright(matrix) });
      matrix = compose(matrix, viewportMatrix(element));
    }
    // A clip round the whole picture is only its edge, which `overflow` decides about.
    const cutting = own.filter(({ box, exact }) => !exact || !contains(box, canvasOf(item), 0.5));
    const opacity = Number(attribs.opacity ?? 1);
    const effect = ["mask", "filter"].some((name) => (attribs[name] ?? "none") !== "none");
    const shared =
      opacity < 1 &&
      element.children.filter(isTag).length > 1 &&
      element.name !== "text" &&
      !mathtextSource(element);
    return {
      matrix,
      style: inherit(above.style, attribs),
      clips: cutting.length > 0 ? [...above.clips, ...cutting] : above.clips,
      opacity: above.opacity * opacity,
      composited:
        above.composited || effect || shared || /mix-blend-mode:(?!normal)/.test(attribs.style ?? ""),
    };
  };

  const visit = (element: Element, above: Setting): void => {
    const { name, attribs } = element;
    if (attribs.display === "none" || !(SHAPE.test(name) || /^(g|svg|text|use)$/.test(name))) return;
    const setting = enter(element, above);
    if (setting.opacity === 0 && name !== "text") return;
    if ((attribs.filter ?? "none") !== "none") marks.push({ area: EVERYWHERE });
    if (name === "text") marks.push({ ...setting, text: element });
    else if (name === "use") {
      const target = byId.get(targetId(element) ?? "");
      const { x, y } = placeOf(element);
      if (/^(symbol|svg)$/.test(target?.name ?? "")) marks.push({ area: EVERYWHERE });
      else if (target) visit(target, { ...setting, matrix: compose(setting.matrix, translation(x, y)) });
    } else if (SHAPE.test(name)) {
      const area = paintedArea(element, setting);
      if (area) marks.push({ area });
    } else if (mathtextSource(element)) {
      // A formula's rules lie among its glyphs, and go when they do.
      visit(element.children.find(isTag)!, setting);
    } else for (const child of element.children) if (isTag(child)) visit(child, setting);
  };

  const viewBox = parseViewBox(root.attribs.viewBox);
  const matrix = viewBox ? fitViewBox(viewBox, item, root.attribs.preserveAspectRatio) : IDENTITY;
  visit(root, { matrix, style: INHERITED, clips: [], opacity: 1, composited: false });
  return marks;
}
