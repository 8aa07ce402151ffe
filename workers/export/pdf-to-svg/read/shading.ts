/** Puts whole shadings in the operator list, in the place of the ids of pdf.js's reduced ones. */
import type { Box, Matrix } from "../../../../model/geometry.js";
import { IDENTITY } from "../../../../model/geometry.js";
import { rectBox } from "../outline.js";
import type { ColorSpace, Core, Dict, PdfFunction } from "./core.js";

/** The colour at the given inputs, as RGB bytes that the next call overwrites. */
export type ColorFunction = (...inputs: number[]) => Uint8ClampedArray;

export interface Field {
  kind: "field";
  domain: Box;
  matrix: Matrix;
  colorAt: ColorFunction;
}

export interface Gradient {
  kind: "axial" | "radial";
  coords: number[];
  extend: [start: boolean, end: boolean];
  /** Takes 0 to 1. */
  colorAt: ColorFunction;
}

export interface Mesh {
  kind: "mesh";
  /** x, y, x, y and so on. */
  points: Float32Array;
  /** Four bytes a colour, of which the last is unused. */
  colors: Uint8Array;
  /** Indices into `points` and `colors`: triangles, or a lattice where there are rows. */
  figures: { coords: Uint32Array; colors: Uint32Array; verticesPerRow?: number }[];
  /** Where present, the red of a vertex is its input, from 0 to 1. */
  colorAt?: ColorFunction;
}

export type Shading = (Field | Gradient | Mesh) & { clip?: Box; background?: Uint8ClampedArray };

interface Evaluator {
  xref: unknown;
  globalColorSpaceCache: unknown;
  _pdfFunctionFactory: { create(source: unknown, mayBeArray: boolean): PdfFunction };
}

interface Request {
  shading: Dict | { dict: Dict };
  resources: unknown;
  localColorSpaceCache: unknown;
  localShadingPatternCache: Map<unknown, Shading | null>;
}

function colorFunction(evaluate: PdfFunction, space: ColorSpace): ColorFunction {
  const [input, output] = [new Float32Array(2), new Float32Array(space.numComps)];
  const rgb = new Uint8ClampedArray(3);
  return (x, y = 0) => {
    input[0] = x;
    input[1] = y;
    evaluate(input, 0, output, 0);
    return space.getRgb(output, 0, rgb);
  };
}

/** pdf.js would blend the colours of the vertices, where it is the function's input that is blended. */
function readMesh(core: Core, evaluator: Evaluator, request: Request, color?: ColorFunction): Mesh {
  const stream = request.shading as { dict: Dict };
  const { dict } = stream;
  const [from = 0, to = 1] = dict.getArray("Decode")?.slice(4) ?? [];
  const inputAsRed: PdfFunction = (input, _, output) => output.set([(input[0]! - from) / (to - from), 0, 0]);
  if (color) {
    stream.dict = dict.clone();
    stream.dict.set("ColorSpace", core.Name.get("DeviceRGB"));
  }
  const [type, , points, colors, figures] = core.Pattern.parseShading(
    stream,
    evaluator.xref,
    request.resources,
    color ? { create: () => inputAsRed } : evaluator._pdfFunctionFactory,
    evaluator.globalColorSpaceCache,
    request.localColorSpaceCache,
  ).getIR();
  stream.dict = dict;
  if (type !== "Mesh") throw new Error("the mesh is damaged");
  const colorAt = color && ((t: number) => color(from + t * (to - from)));
  return { kind: "mesh", points, colors, figures, colorAt } as Mesh;
}

function readShading(core: Core, evaluator: Evaluator, request: Request): Shading {
  const dict = "dict" in request.shading ? request.shading.dict : request.shading;
  const space = core.ColorSpaceUtils.parse({
    cs: dict.getRaw("ColorSpace"),
    xref: evaluator.xref,
    resources: request.resources,
    pdfFunctionFactory: evaluator._pdfFunctionFactory,
    globalColorSpaceCache: evaluator.globalColorSpaceCache,
    localColorSpaceCache: request.localColorSpaceCache,
  });
  const source = dict.getRaw("Function");
  const color = source ? colorFunction(evaluator._pdfFunctionFactory.create(source, true), space) : undefined;
  const [bbox, background] = [dict.getArray("BBox"), dict.getArray("Background")];
  const common = { clip: bbox && rectBox(bbox), background: background && space.getRgb(background, 0) };
  const type = Number(dict.get("ShadingType"));
  if (type > 3) return { ...common, ...readMesh(core, evaluator, request, color) };
  if (!color) throw new Error("it has no function");
  const [from = 0, to = 1, bottom = 0, top = 1] = dict.getArray("Domain") ?? [];
  if (type === 1) {
    const matrix = (dict.getArray("Matrix") as Matrix | undefined) ?? IDENTITY;
    return { ...common, kind: "field", domain: rectBox([from, bottom, to, top]), matrix, colorAt: color };
  }
  const [start, end] = dict.getArray("Extend") ?? [];
  const coords = dict.getArray("Coords");
  if (coords?.length !== 2 * type) throw new Error("its coordinates are damaged");
  return {
    ...common,
    kind: type === 2 ? "axial" : "radial",
    coords,
    extend: [Boolean(start), Boolean(end)],
    colorAt: (t) => color(from + t * (to - from)),
  };
}

export function keepShadings(core: Core, onWarning: (message: string) => void): void {
  core.PartialEvaluator.prototype.parseShading = function (this: Evaluator, request: Request) {
    const { shading, localShadingPatternCache: known } = request;
    try {
      if (!known.has(shading)) known.set(shading, readShading(core, this, request));
    } catch (error) {
      onWarning(`Unable to decode shading: ${String(error)}`);
      known.set(shading, null);
    }
    return known.get(shading);
  };
}
