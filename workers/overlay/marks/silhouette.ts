/** The outline of whatever can be painted, traced from its pixels. */
import { contours } from "d3-contour";
import simplify from "simplify-js";
import type { Item, Path } from "../../../model/drawing.js";
import { BLACK } from "../../../model/drawing.js";
import { round } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { looseBounds } from "../../ink/outlines.js";
import { pictureOf } from "../picture.js";

/** Pixels along the mean side: a picture may be shown at any size, so its own says nothing. */
const SIDE = 400;
const LONGEST_SIDE = 4000;

/** Low, so that hairlines and translucent parts count. */
const COVERED_ALPHA = 40;

/** How far the outline may stray, in pixels. */
const TOLERANCE = 0.35;

export async function silhouetteOf(item: Item, settings: WorkerSettings): Promise<Path> {
  const area = looseBounds([item]);
  if (!area || area.width * area.height === 0) return { kind: "path", d: "" };
  const density = Math.min(
    SIDE / Math.sqrt(area.width * area.height),
    LONGEST_SIDE / Math.max(area.width, area.height),
  );
  const { pixels, width, height } = await pictureOf([item], { area, density }, settings);
  const [across, down] = [width / area.width, height / area.height];
  const alphas = Array.from({ length: width * height }, (_, index) => pixels[4 * index + 3]!);
  const rings = contours().size([width, height]).contour(alphas, COVERED_ALPHA).coordinates.flat();
  const d = rings.map((ring) => {
    const corners = simplify(
      ring.map(([x, y]) => ({ x: x!, y: y! })),
      TOLERANCE,
      true,
    );
    return `M${corners.map(({ x, y }) => `${round(area.x + x / across)} ${round(area.y + y / down)}`).join(" ")}Z`;
  });
  return { kind: "path", d: d.join(""), fill: BLACK, evenOdd: true };
}
