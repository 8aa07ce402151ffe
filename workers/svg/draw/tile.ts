/** The part of an outlined SVG that shows on some pixels, in the form that librsvg paints fastest. */
import type { Box, Matrix, Size } from "../../../model/geometry.js";
import { compose, grow, intersection, invert, transformBox, unionOf } from "../../../model/geometry.js";
import { formatNumber } from "../geometry/lengths.js";
import { formatMatrix, parseTransform } from "../geometry/transforms.js";
import { Element, elementsOf, isTag, serialise, SVG_NAMESPACE, XLINK_NAMESPACE } from "../tree/dom.js";
import { idsIn } from "../tree/references.js";
import { paintedBounds } from "./outline.js";

interface Visible {
  element: Element;
  /** In pixels; covers all that it paints. */
  box: Box;
}

/** Moves a lone shape's opacity into its paint, where that looks the same and needs no layer. */
function foldOpacity(group: Element): boolean {
  const [shape, ...others] = group.children.filter(isTag);
  if (shape?.name !== "path" || others.length > 0) return false;
  const painted = ["fill", "stroke"].filter((paint) => shape.attribs[paint] !== "none");
  if (painted.length !== 1) return false;
  const name = `${painted[0]}-opacity`;
  const opacity = formatNumber(Number(group.attribs.opacity) * Number(shape.attribs[name] ?? 1));
  group.children = [new Element("path", { ...shape.attribs, [name]: opacity })];
  delete group.attribs.opacity;
  return true;
}

/** `matrix` maps the outlined SVG's units to pixels. */
export function tileMarkup(outlined: Element, matrix: Matrix, { width, height }: Size): string {
  const canvas: Box = { x: 0, y: 0, width, height };
  const clips: Element[] = [];
  const relative = elementsOf(outlined).filter(
    ({ attribs }) => attribs.clipPathUnits === "objectBoundingBox",
  );
  const relativeClips = new Set(relative.map(({ attribs }) => attribs.id));

  /** A layer costs as much as its clip is large, which adds up over a plot's translucent marks. */
  const confine = (group: Element, box: Box, above: Matrix): Element => {
    const id = `layer:${clips.length}`;
    const [x, y] = [Math.floor(box.x), Math.floor(box.y)];
    const d = `M${x} ${y}H${Math.ceil(box.x + box.width)}V${Math.ceil(box.y + box.height)}H${x}z`;
    clips.push(
      new Element("clipPath", { id }, [new Element("path", { d, transform: formatMatrix(invert(above)) })]),
    );
    return new Element("g", { "clip-path": `url(#${id})` }, [group]);
  };

  const visible = (element: Element, above: Matrix): Visible[] => {
    const { name, attribs } = element;
    // What a filter paints may come from anywhere.
    if (name === "defs" || attribs.filter) return [{ element, box: canvas }];
    const own = compose(above, parseTransform(attribs.transform));
    if (name !== "g") {
      const shape = paintedBounds(element, Math.max(1, Number(attribs["stroke-miterlimit"] ?? 4) / 2));
      const box = shape && intersection(canvas, grow(transformBox(own, shape), 2));
      return box ? [{ element, box }] : [];
    }
    const parts = element.children.filter(isTag).flatMap((child) => visible(child, own));
    // These may be measured by the group's box, which has to stay whole.
    const whole =
      attribs.mask !== undefined || idsIn(attribs["clip-path"]).some((id) => relativeClips.has(id));
    const children = whole ? element.children : parts.map((part) => part.element);
    const box = unionOf(parts.map((part) => part.box));
    if (!box) return [];
    const group = new Element("g", { ...attribs }, children);
    const layered = attribs.opacity !== undefined && !foldOpacity(group);
    return [{ element: layered ? confine(group, box, above) : group, box }];
  };

  const parts = outlined.children.filter(isTag).flatMap((child) => visible(child, matrix));
  const content = new Element(
    "g",
    { transform: formatMatrix(matrix) },
    parts.map(({ element }) => element),
  );
  const root = {
    xmlns: SVG_NAMESPACE,
    "xmlns:xlink": XLINK_NAMESPACE,
    width: `${width}`,
    height: `${height}`,
  };
  return serialise(new Element("svg", root, [new Element("defs", {}, clips), content]));
}
