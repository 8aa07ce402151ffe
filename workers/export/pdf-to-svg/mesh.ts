/** Draws a mesh's triangles with colours that vary smoothly between their corners. */
import type { Matrix } from "../../../model/geometry.js";
import { transformPoint } from "../../../model/geometry.js";
import type { Bitmap } from "./read/bitmap.js";
import type { Mesh } from "./read/shading.js";

interface Vertex {
  x: number;
  y: number;
  rgb: Uint8Array;
}

const RAMP_STEPS = 1020;
/** Lets a pixel on a shared edge belong to both triangles, and never to neither. */
const SLACK = -1e-6;

function* triangles({ coords, verticesPerRow: row }: Mesh["figures"][number]): Generator<number[]> {
  if (!row) for (let i = 0; i + 2 < coords.length; i += 3) yield [i, i + 1, i + 2];
  else
    for (let i = 0; i + row + 1 < coords.length; i++) {
      if ((i + 1) % row === 0) continue;
      yield [i, i + 1, i + row];
      yield [i + 1, i + row, i + row + 1];
    }
}

function drawTriangle({ width, height, data }: Bitmap, corners: Vertex[], ramp?: Uint8ClampedArray[]): void {
  const [p, q, r] = corners as [Vertex, Vertex, Vertex];
  const area = (q.x - p.x) * (r.y - p.y) - (r.x - p.x) * (q.y - p.y);
  if (!area) return;
  const left = Math.max(0, Math.floor(Math.min(p.x, q.x, r.x))) + 0.5;
  const right = Math.min(width, Math.max(p.x, q.x, r.x));
  const bottom = Math.min(height, Math.max(p.y, q.y, r.y));
  for (let y = Math.max(0, Math.floor(Math.min(p.y, q.y, r.y))) + 0.5; y < bottom; y++)
    for (let x = left; x < right; x++) {
      const v = ((x - p.x) * (r.y - p.y) - (r.x - p.x) * (y - p.y)) / area;
      const w = ((q.x - p.x) * (y - p.y) - (x - p.x) * (q.y - p.y)) / area;
      const u = 1 - v - w;
      if (u < SLACK || v < SLACK || w < SLACK) continue;
      const at = 4 * ((y - 0.5) * width + x - 0.5);
      const red = u * p.rgb[0]! + v * q.rgb[0]! + w * r.rgb[0]!;
      const mapped = ramp?.[Math.round((red / 255) * RAMP_STEPS)];
      for (let i = 0; i < 3; i++)
        data[at + i] = mapped ? mapped[i]! : u * p.rgb[i]! + v * q.rgb[i]! + w * r.rgb[i]!;
      data[at + 3] = 255;
    }
}

/** `matrix` leads from the mesh's space to the RGBA bitmap's pixels. */
export function drawMesh(bitmap: Bitmap, { points, colors, figures, colorAt }: Mesh, matrix: Matrix): void {
  const ramp = colorAt && Array.from({ length: RAMP_STEPS + 1 }, (_, i) => colorAt(i / RAMP_STEPS).slice());
  for (const figure of figures) {
    const vertex = (i: number): Vertex => {
      const [point, color] = [2 * figure.coords[i]!, 4 * figure.colors[i]!];
      const [x, y] = transformPoint(matrix, [points[point]!, points[point + 1]!]);
      return { x, y, rgb: colors.subarray(color, color + 3) };
    };
    for (const corners of triangles(figure)) drawTriangle(bitmap, corners.map(vertex), ramp);
  }
}
