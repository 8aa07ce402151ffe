import type { Item } from "../../../model/drawing.js";
import { BLACK } from "../../../model/drawing.js";
import type { LTeX } from "../../../model/figure/blocks/ltex.js";
import { isLabel } from "../../../model/figure/part.js";
import type { Point } from "../../../model/geometry.js";
import { compose, scaling, translation } from "../../../model/geometry.js";
import { Problem } from "../../../model/problem.js";
import type { Placed } from "../../overlay/place.js";
import { imageItem } from "../pixels.js";
import type { Prepared, Stage } from "../stage.js";
import { put } from "../text.js";

async function rasterised(
  { items, box }: Placed,
  density: number,
  { settings, pointer }: Stage,
): Promise<Item> {
  const [width, height] = [box.width, box.height].map((side) => Math.max(1, Math.ceil(side * density))) as [
    number,
    number,
  ];
  if (width * height > settings.limits.pixels) {
    const detail = `It would be ${width} by ${height} pixels; the limit is ${settings.limits.pixels} in all.`;
    throw new Problem("too_large", detail, {
      pointer: `${pointer}/render_density`,
      hint: "Lower the density.",
    });
  }
  const painter = new (await import("../../export/raster/painter.js")).Painter({ width, height }, settings);
  await painter.items(items, { matrix: compose(scaling(density), translation(-box.x, -box.y)), ink: BLACK });
  const covered = { ...box, width: width / density, height: height / density };
  return imageItem({ width, height, data: painter.pixels() }, covered, false);
}

export function ltex(spec: LTeX, stage: Stage): Prepared {
  const { tex, color, scale, rotation, visible, render_density: density } = spec;
  const [left, right, bottom, top] = spec.padding;
  const text = { drawing: stage.labels.want(tex, `${stage.pointer}/tex`), size: undefined, color };
  const fontsize = spec.fontsize ?? (isLabel(tex, stage.figure.language) ? stage.figure.fontsize : undefined);
  const centredOn = (at: Point): Placed =>
    put(text, at, { scale, rotation, visible, ...(fontsize && { fontsize }) });
  return {
    demand() {
      const { width, height } = centredOn([0, 0]).box;
      return { width: left + width + right, height: top + height + bottom };
    },
    async draw(box) {
      const { width, height } = centredOn([0, 0]).box;
      // In a box that `width` or `height` made larger, it keeps to the side that it is aligned to.
      const placed = centredOn([
        box.x + left + width / 2 + spec.halign * (box.width - left - right - width),
        box.y + top + height / 2 + (1 - spec.valign) * (box.height - top - bottom - height),
      ]);
      const items = density && visible ? [await rasterised(placed, density, stage)] : placed.items;
      return { items, report: box, covers: visible ? [placed.box] : [] };
    },
  };
}
