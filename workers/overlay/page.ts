/** Lays labels over one page of a base. */
import type { Overlay } from "../../model/documents/overlay.js";
import type { SingleLabel } from "../../model/documents/placed-label.js";
import type { Drawing, Item } from "../../model/drawing.js";
import { canvasOf, frame, group } from "../../model/drawing.js";
import type { Box, Point } from "../../model/geometry.js";
import {
  boxPath,
  compose,
  contains,
  grow,
  IDENTITY,
  intersection,
  translation,
  union,
} from "../../model/geometry.js";
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, Problem, warning } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { Typeset } from "../tasks/context.js";
import type { LaidLabel, Placement, Surface } from "./labels.js";
import { layLabels, placementOn } from "./labels.js";
import { coordinatesOf, locateIn } from "./spaces.js";

export interface PageInput {
  base: Drawing;
  /** The canvas that the base needs: its own, unless its replaced text sticks out. */
  room: Box;
  labels: SingleLabel[];
  results: (Typeset | Problem)[];
}

export interface LaidPage {
  drawing: Drawing;
  /** The base's top left on the canvas. */
  origin: Point;
  placements: Placement[];
  warnings: Diagnostic[];
}

/** Sizes are rounded to this, so a label that is flush with an edge does not stick out. */
const TOLERANCE = 0.002;

/** The canvas grows to positions up to this many times the base's size away, or this many pt if that is more. */
const REACH = { sizes: 10, points: 2000 };

/** A position far from the base is a mistake of units, and would leave the figure a speck on its canvas. */
function checkReach(surface: Surface, label: SingleLabel, { axis }: Overlay): void {
  const { bounds } = surface;
  const near = grow(bounds, Math.max(REACH.points, REACH.sizes * Math.max(bounds.width, bounds.height)));
  const { position, target, space, pointers } = label;
  for (const [given, pointer] of [
    [position, pointers.position],
    [target, `${pointers.label}/target`],
  ] as const) {
    const [x, y] = given ? surface.locate(given, space, pointer) : [0, 0];
    if (contains(near, { x, y, width: 0, height: 0 })) continue;
    const away = Math.max(-x, -y, x - bounds.width, y - bounds.height).toPrecision(3);
    const size = `${Math.round(bounds.width)} by ${Math.round(bounds.height)} pt`;
    const detail = `The ${space} position [${given!.join(", ")}] lies ${Number(away)} pt outside the base, which is ${size}.`;
    const check =
      space === "data"
        ? `the axis, whose limits are [${axis!.limits.join(", ")}], and its scales`
        : "its space";
    throw new Problem("invalid_document", detail, {
      pointer,
      hint: `Check ${check}; or set overflow to "clip".`,
    });
  }
}

/** The base with the items over it, on `canvas`. */
function framed(base: Drawing, items: Item[], canvas: Box, shown: LaidLabel[]): Drawing {
  const drawing = frame([...base.items, ...items], canvas, {
    alt: [...new Set([base.alt, ...shown.map(({ alt }) => alt)])].join("; "),
    baseline: base.depth === 0 && base.fontsize === undefined ? undefined : base.height - base.depth,
  });
  // Laid on in turn, it keeps the `image` units of its base.
  const units = compose(translation(-canvas.x, -canvas.y), base.units ?? IDENTITY);
  return { ...drawing, units, ...(base.fontsize && { fontsize: base.fontsize }) };
}

export async function layPage(
  { base, room, labels, results }: PageInput,
  overlay: Overlay,
  settings: WorkerSettings,
): Promise<LaidPage> {
  const { axis, grid, overflow } = overlay;
  const bounds = canvasOf(base);
  const surface: Surface = {
    locate: (position, space, pointer) => locateIn(coordinatesOf(base, axis, space), position, pointer),
    bounds,
    ink: base.items,
  };
  if (overflow === "grow") for (const label of labels) if (label.visible) checkReach(surface, label, overlay);
  const { laid, warnings } = await layLabels(labels, results, surface, {
    onError: overlay.on_error,
    settings,
  });
  const sticksOut = ({ items, extent }: LaidLabel): boolean =>
    items.length > 0 && !contains(bounds, extent, TOLERANCE);
  const canvas =
    overflow === "grow"
      ? laid.filter(sticksOut).reduce((all, { extent }) => union(all, extent), room)
      : bounds;
  const shown = laid.filter(({ items, extent }) => items.length > 0 && intersection(canvas, extent));
  let items = shown.flatMap((label) => label.items);
  if (overflow === "clip" && laid.some(sticksOut)) {
    items = [group(items, { clip: boxPath(canvas) })];
    laid.forEach((label, index) => {
      if (!sticksOut(label)) return;
      const where = {
        pointer: labels[index]!.pointers.position,
        hint: 'Move it, or set overflow to "grow".',
      };
      warnings.push(
        warning(`The label "${excerpt(label.alt)}" sticks out of the base, and is clipped.`, where),
      );
    });
  }
  const guides = grid ? (await import("./grid.js")).gridItems(coordinatesOf(base, axis, grid), bounds) : [];
  return {
    drawing: framed(base, [...guides, ...items], canvas, shown),
    origin: [-canvas.x, -canvas.y],
    placements: laid.map(({ box }) => placementOn(box, [canvas.x, canvas.y])),
    warnings,
  };
}
