import { isOpaque } from "../../../model/color.js";
import type { Item } from "../../../model/drawing.js";
import { group } from "../../../model/drawing.js";
import { faded } from "../../../model/figure/colors.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import type { Box, Point } from "../../../model/geometry.js";
import { boxFromEdges, intersection } from "../../../model/geometry.js";
import { warning } from "../../../model/problem.js";
import type { Paints } from "../colors.js";
import { colorRuns, fadedScale, paintsOf } from "../colors.js";
import { bitmapOf, imageItem } from "../pixels.js";
import { surroundings } from "../polyline.js";
import { outlineStroke, painted, ringPath, strokeOf } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { Triangles } from "../triangles.js";
import { outlineOf, trianglesOf } from "../triangles.js";
import { extentOf } from "../view.js";
import { extentsOf, onPage, pointsOf } from "./points.js";
import { patchSwatch } from "./swatches.js";

/** Blends are pixels: this many per pt, and no more than this on a side. */
const DENSITY = 2;
const LONGEST_SIDE = 2000;

/** Colours run this many pixels past each triangle, so that the outline cuts through full colour. */
const BLEED = 2;

/** An outline of a face's own colour hides the seams between faces. */
const SEAM = 0.5;

/** Blends the vertices' colours across each triangle. */
function shade({ x, y, corners }: Triangles, box: Box, blend: NonNullable<Paints["blend"]>): Promise<Item> {
  const density = Math.min(DENSITY, LONGEST_SIDE / Math.max(box.width, box.height));
  const [width, height] = [Math.ceil(box.width * density), Math.ceil(box.height * density)];
  const colors = new Uint32Array(width * height);
  const outside = new Float32Array(width * height).fill(BLEED);
  for (let at = 0; at < corners.length; at += 3) {
    const indices = [...corners.subarray(at, at + 3)];
    const us = indices.map((index) => (x[index]! - box.x) * density - 0.5);
    const vs = indices.map((index) => (y[index]! - box.y) * density - 0.5);
    const sides = [1, 2, 0].map((from) => {
      const [du, dv] = [us[(from + 1) % 3]! - us[from]!, vs[(from + 1) % 3]! - vs[from]!];
      return { u: us[from]!, v: vs[from]!, du, dv, length: Math.hypot(du, dv) };
    });
    const [left, right] = [
      Math.max(0, Math.ceil(Math.min(...us) - BLEED)),
      Math.min(width - 1, Math.max(...us) + BLEED),
    ];
    const [top, bottom] = [
      Math.max(0, Math.ceil(Math.min(...vs) - BLEED)),
      Math.min(height - 1, Math.max(...vs) + BLEED),
    ];
    const weights = [0, 0, 0];
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        let distance = 0;
        for (let side = 0; side < 3; side++) {
          const { u, v, du, dv, length } = sides[side]!;
          const area = du * (row - v) - dv * (column - u);
          distance = Math.max(distance, -area / length);
          weights[side] = Math.max(0, area);
        }
        if (distance > outside[row * width + column]!) continue;
        const total = weights[0]! + weights[1]! + weights[2]!;
        outside[row * width + column] = distance;
        colors[row * width + column] = blend(
          indices,
          weights.map((weight) => weight / total),
        );
      }
    }
  }
  const bitmap = bitmapOf(width, height, (column, row) => colors[row * width + column]!);
  return imageItem(bitmap, { ...box, width: width / density, height: height / density }, false);
}

export function mesh(plot: PlotOf<"mesh">, stage: PlotStage): Plotted {
  if (plot.vertices && plot.positions) {
    const where = { pointer: `${stage.pointer}/positions`, hint: "Give only one of the two." };
    stage.warnings.push(warning("The mesh has `vertices`, so its `positions` are not used.", where));
  }
  const points = plot.vertices
    ? pointsOf({ positions: plot.vertices }, stage, "vertices")
    : pointsOf(plot, stage);
  // Faces overlap at their seams, so the opacity must apply to the whole.
  const paints = paintsOf(plot.color, { ...plot, alpha: 1 }, `${stage.pointer}/color`);
  const stroke = { ...outlineStroke(plot), join: "round" as const };
  const faces = plot.faces.map((face) => face.map((index) => index - 1));
  return {
    extent: extentsOf(points),
    colors: paints.scale && fadedScale(paints.scale, plot.alpha),
    swatch: (box) => patchSwatch(box, faded(paints.one, plot.alpha), stroke),
    async draw(view) {
      const { x, y } = onPage(points, view);
      const area = surroundings(view, stroke.width);
      const fans = faces.flatMap((face) =>
        face.slice(2).flatMap((index, at) => [face[0]!, face[at + 1]!, index]),
      );
      const triangles = trianglesOf(x, y, fans);
      const clip = outlineOf(triangles)
        .map((ring) => ringPath(ring, area))
        .join("");
      if (clip === "") return [];
      const rings = faces.map((face) =>
        face.some((index) => Number.isNaN(x[index]))
          ? ""
          : ringPath(
              face.map((index): Point => [x[index]!, y[index]!]),
              area,
            ),
      );
      const fills = async (): Promise<Item[]> => {
        if (!paints.blend) return painted(clip, paints.one);
        if (plot.color_per === "face") {
          return colorRuns(paints, faces.length).flatMap(({ color, indices }) => {
            const seam = { ...strokeOf(color, isOpaque(color) ? SEAM : 0), join: "round" as const };
            return painted(indices.map((index) => rings[index]).join(""), color, seam);
          });
        }
        const [[left, right], [top, bottom]] = [extentOf(x)!, extentOf(y)!];
        const box = intersection(boxFromEdges(left - 1, top - 1, right + 1, bottom + 1), area);
        return box ? [await shade(triangles, box, paints.blend)] : [];
      };
      const filled = group(await fills(), { opacity: plot.alpha, ...(paints.blend && { clip }) });
      return [filled, ...painted(rings.join(""), undefined, stroke)];
    },
  };
}
