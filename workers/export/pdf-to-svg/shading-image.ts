/** The shadings that SVG lacks, as images: functions of two inputs, cones and meshes. */
import type { Box, Matrix } from "../../../model/geometry.js";
import {
  compose,
  intersection,
  invert,
  scaling,
  transformBox,
  translation,
} from "../../../model/geometry.js";
import { defineBitmap } from "./bitmaps.js";
import { transform, use } from "./markup.js";
import { drawMesh } from "./mesh.js";
import { outlineBounds } from "./outline.js";
import type { Bitmap } from "./read/bitmap.js";
import { RGBA } from "./read/bitmap.js";
import type { Field, Gradient } from "./read/shading.js";
import type { Shaded, Surface } from "./state.js";

/** Pixels a pt, and the most pixels. Functions are interpreted at each pixel, so they get fewer. */
const MESH = { density: 5, pixels: 6e6 };
const FUNCTION = { density: 3, pixels: 3e5 };

type Sampler = (x: number, y: number) => Uint8ClampedArray | undefined;

function fieldSampler({ domain, colorAt }: Field): Sampler {
  return (x, y) =>
    x >= domain.x && y >= domain.y && x <= domain.x + domain.width && y <= domain.y + domain.height
      ? colorAt(x, y)
      : undefined;
}

/** A point takes the colour of the last of the circles that pass through it. */
function coneSampler({ coords, extend, colorAt }: Gradient): Sampler {
  const [x0 = 0, y0 = 0, r0 = 0, x1 = 0, y1 = 0, r1 = 0] = coords;
  const [dx, dy, dr] = [x1 - x0, y1 - y0, r1 - r0];
  const a = dx * dx + dy * dy - dr * dr;
  const drawn = (t: number): boolean => r0 + t * dr >= 0 && (t >= 0 || extend[0]) && (t <= 1 || extend[1]);
  return (x, y) => {
    const b = (x - x0) * dx + (y - y0) * dy + r0 * dr;
    const c = (x - x0) ** 2 + (y - y0) ** 2 - r0 * r0;
    const root = Math.sign(a) * Math.sqrt(b * b - a * c);
    const t = (Math.abs(a) < 1e-9 ? [c / (2 * b)] : [(b + root) / a, (b - root) / a]).find(drawn);
    return t === undefined ? undefined : colorAt(Math.min(1, Math.max(0, t)));
  };
}

function sample({ width, height, data }: Bitmap, sampler: Sampler, [a, b, c, d, e, f]: Matrix): void {
  for (let y = 0.5, at = 0; y < height; y++)
    for (let x = 0.5; x < width; x++, at += 4) {
      const rgb = sampler(a * x + c * y + e, b * x + d * y + f);
      if (!rgb) continue;
      data.set(rgb, at);
      data[at + 3] = 255;
    }
}

export function shadingImage({ defs, pt }: Surface, { shading, matrix }: Shaded, area: Box): string {
  const space = shading.kind === "field" ? compose(matrix, shading.matrix) : matrix;
  let extent: Box | undefined;
  if (shading.kind === "field") extent = shading.domain;
  if (shading.kind === "mesh") extent = outlineBounds([{ command: "l", points: Array.from(shading.points) }]);
  const box = extent ? intersection(area, transformBox(space, extent)) : area;
  if (!box) return "";
  const limits = shading.kind === "mesh" ? MESH : FUNCTION;
  const density = Math.min(limits.density / pt, Math.sqrt(limits.pixels / (box.width * box.height)));
  const [width, height] = [Math.ceil(box.width * density), Math.ceil(box.height * density)];
  const place = compose(translation(box.x, box.y), scaling(box.width / width, box.height / height));
  const id = defineBitmap(defs, place, () => {
    const bitmap: Bitmap = { kind: RGBA, width, height, data: new Uint8ClampedArray(4 * width * height) };
    if (shading.kind === "mesh") drawMesh(bitmap, shading, compose(invert(place), space));
    else {
      const sampler = shading.kind === "field" ? fieldSampler(shading) : coneSampler(shading);
      sample(bitmap, sampler, compose(invert(space), place));
    }
    return bitmap;
  });
  return use(id, { transform: transform(place) });
}
