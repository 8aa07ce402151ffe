/** Lays labels on a surface: the one entry point for an Overlay and for a Figure's `teximg`. */
import type { OnError } from "../../model/documents/label-attributes.js";
import type { SingleLabel, SpaceName } from "../../model/documents/placed-label.js";
import type { Item } from "../../model/drawing.js";
import type { Box, Point } from "../../model/geometry.js";
import { roundBox } from "../../model/geometry.js";
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, Problem, warning } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { Typeset } from "../tasks/context.js";
import { choosePlaces } from "./auto/index.js";
import { Halos } from "./marks/halo.js";
import { drawLabel } from "./marks/index.js";
import { courseOf } from "./marks/line.js";
import { pointBox } from "./points.js";
import type { Pose } from "./pose.js";
import { boxOf } from "./pose.js";
import { sized } from "./size.js";
import type { Wanted } from "./typeset.js";
import { drawingOrFallback } from "./typeset.js";

/** What labels are laid on. All is in pt of one canvas, y down. */
export interface Surface {
  /** Where a position lies. `pointer` is for a Problem. */
  locate(position: Point, space: SpaceName, pointer: string): Point;
  /** Labels that place themselves stay inside. */
  bounds: Box;
  /** Labels that place themselves keep off the ink of these. They are rasterised only if there is one. */
  ink: Item[];
}

/** A label's entry in a handle's `placements`. */
export interface Placement extends Box {
  /** For a label that placed itself: the attributes that put it there by hand. */
  offset?: [number, number];
  leader?: boolean;
  /** True where it placed itself, and found no free place. */
  overlaps?: boolean;
  page?: number;
}

export interface LaidLabel {
  /** The label with its marks; empty where it is not visible, or was skipped. */
  items: Item[];
  box: Placement;
  /** Covers the marks too. */
  extent: Box;
  alt: string;
}

export interface LabelOptions {
  /** For labels that have no `on_error` of their own. */
  onError: OnError;
  settings: WorkerSettings;
}

/** What to ask `typesetAll` for. */
export function wantedFor({ tex, pointers }: SingleLabel): Wanted {
  return { document: tex, pointer: pointers.tex };
}

/** A placement as a handle has it, on a canvas whose top left is at `origin`. */
export function placementOn(box: Placement, [x, y]: Point = [0, 0]): Placement {
  return { ...box, ...roundBox({ ...box, x: box.x - x, y: box.y - y }) };
}

/** In pt. Past this, the formats lose their precision. */
const FURTHEST = 1e9;

function locate(surface: Surface, label: SingleLabel, position: Point, pointer: string): Point {
  const point = surface.locate(position, label.space, pointer);
  if (point.every((value) => Math.abs(value) < FURTHEST)) return point;
  throw new Problem(
    "invalid_document",
    `The position [${position.join(", ")}] is too far from the figure to draw.`,
    {
      pointer,
      hint: "Check its space and the axis's limits, or leave it out.",
    },
  );
}

function checkExtent({ x, y, width, height }: Box, { pointers }: SingleLabel): void {
  if ([x, y, width, height].every((value) => Math.abs(value) < FURTHEST)) return;
  throw new Problem("invalid_document", "A label is too large, or too far from the figure, to draw.", {
    pointer: pointers.label,
    hint: "Check its offset, scale, width and height.",
  });
}

function coveredTarget({ label, drawing }: Pose): Diagnostic {
  return warning(`The label "${excerpt(drawing.alt)}" reaches its own target, so it has no line.`, {
    pointer: label.pointers.position,
    hint: "Move the label further from the target.",
  });
}

/**
 * One laid label for each of `labels`, in order. `results` are those of `typesetAll` for them. Labels
 * avoid only those of the same call, so all that share a surface go in together.
 */
export async function layLabels(
  labels: SingleLabel[],
  results: (Typeset | Problem)[],
  surface: Surface,
  { onError, settings }: LabelOptions,
): Promise<{ laid: LaidLabel[]; warnings: Diagnostic[] }> {
  const warnings: Diagnostic[] = [];
  const points = labels.map((label) => locate(surface, label, label.position, label.pointers.position));
  const poses = labels.map((label, index): Pose | undefined => {
    const fallback = { onError: label.on_error ?? onError, warnings };
    const drawing = drawingOrFallback(results[index]!, wantedFor(label), fallback);
    if (!drawing) return undefined;
    const target = label.target && locate(surface, label, label.target, `${label.pointers.label}/target`);
    const pose = { label, drawing: sized(drawing, label, surface), point: points[index]!, target };
    checkExtent(boxOf(pose), label);
    return pose;
  });
  const shown = poses.filter((pose): pose is Pose => pose?.label.visible === true);
  const choices = await choosePlaces(shown, surface, { settings, warnings });
  const halos = new Halos(settings);
  const laid: LaidLabel[] = [];
  for (const [index, given] of poses.entries()) {
    const chosen = given && choices.get(given);
    const pose = chosen ? { ...given, label: { ...given.label, ...chosen } } : given;
    const box = pose ? { ...boxOf(pose), ...chosen } : pointBox(points[index]!);
    const drawn = pose?.label.visible ? await drawLabel(pose, halos) : { items: [], extent: box };
    if (pose?.label.visible && pose.target && !courseOf(pose)) warnings.push(coveredTarget(pose));
    laid.push({ ...drawn, box, alt: pose?.drawing.alt ?? "" });
  }
  return { laid, warnings };
}
