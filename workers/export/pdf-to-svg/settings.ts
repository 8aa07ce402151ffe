/** The operators that only change the graphics state, by pdf.js's names for them. */
import type { Matrix } from "../../../model/geometry.js";
import { compose, IDENTITY, translation } from "../../../model/geometry.js";
import { transferFilter } from "./groups.js";
import { rectBox } from "./outline.js";
import type { Operators } from "./read/page.js";
import type { Shading } from "./read/shading.js";
import type { Paint, State, Surface } from "./state.js";

export type Setting = (surface: Surface, ...args: never[]) => Partial<State>;

type PatternArguments =
  | [type: "Shading", shading: Shading, matrix: Matrix | null]
  | ["TilingPattern", string | null, Operators, Matrix, number[], number, number, number];

const UNCOLORED = 2;

function pattern({ base }: Surface, args: PatternArguments): Paint {
  if (args[0] === "Shading")
    return { kind: "shaded", shading: args[1], matrix: compose(base, args[2] ?? IDENTITY) };
  const [, color, operators, matrix, bbox, x, y, paintType] = args;
  const cell = rectBox(bbox);
  return {
    kind: "tiling",
    operators,
    matrix: compose(base, matrix),
    cell,
    step: [Math.abs(x) || cell.width, Math.abs(y) || cell.height],
    color: (paintType === UNCOLORED && color) || undefined,
  };
}

function paint(surface: Surface, role: "fill" | "stroke", value: Paint): Partial<State> {
  return surface.uncolored ? {} : { [role]: value };
}

function lineAt(matrix: Matrix): Partial<State> {
  return { textMatrix: matrix, lineMatrix: matrix };
}

function moveLine({ state }: Surface, x: number, y: number): Partial<State> {
  return lineAt(compose(state.lineMatrix, translation(x, y)));
}

export const SETTINGS: Record<string, Setting> = {
  transform: ({ state }, ...matrix: number[]) => ({
    matrix: compose(state.matrix, matrix as unknown as Matrix),
  }),
  setLineWidth: (_, lineWidth: number) => ({ lineWidth }),
  setLineCap: (_, cap: number) => ({ cap }),
  setLineJoin: (_, join: number) => ({ join }),
  setMiterLimit: (_, miterLimit: number) => ({ miterLimit }),
  setDash: (_, dash: number[], dashPhase: number) => ({ dash, dashPhase }),
  setFillRGBColor: (surface, color: string) => paint(surface, "fill", color),
  setStrokeRGBColor: (surface, color: string) => paint(surface, "stroke", color),
  setFillTransparent: (surface) => paint(surface, "fill", "none"),
  setStrokeTransparent: (surface) => paint(surface, "stroke", "none"),
  setFillColorN: (surface, ...args) => paint(surface, "fill", pattern(surface, args as never)),
  setStrokeColorN: (surface, ...args) => paint(surface, "stroke", pattern(surface, args as never)),
  beginText: () => lineAt(IDENTITY),
  setFont: (_, font: string, fontSize: number) => ({ font, fontSize }),
  setCharSpacing: (_, charSpacing: number) => ({ charSpacing }),
  setWordSpacing: (_, wordSpacing: number) => ({ wordSpacing }),
  setHScale: (_, percent: number) => ({ textScale: percent / 100 }),
  setLeading: (_, leading: number) => ({ leading }),
  setTextRise: (_, rise: number) => ({ rise }),
  setTextRenderingMode: (_, textMode: number) => ({ textMode }),
  setTextMatrix: (_, matrix: Matrix) => lineAt(matrix),
  moveText: moveLine,
  setLeadingMoveText: (surface, x: number, y: number) => ({ ...moveLine(surface, x, y), leading: -y }),
  nextLine: (surface) => moveLine(surface, 0, -surface.state.leading),
};

/** The entries of an ExtGState dictionary, but for SMask. */
export const PARAMETERS: Record<string, Setting | undefined> = {
  LW: SETTINGS.setLineWidth,
  LC: SETTINGS.setLineCap,
  LJ: SETTINGS.setLineJoin,
  ML: SETTINGS.setMiterLimit,
  D: (_, [dash, dashPhase]: [number[], number]) => ({ dash, dashPhase }),
  Font: (_, [font, fontSize]: [string, number]) => ({ font, fontSize }),
  CA: (_, strokeAlpha: number) => ({ strokeAlpha }),
  ca: (_, fillAlpha: number) => ({ fillAlpha }),
  BM: (_, mode: string) => ({ blend: mode === "source-over" ? undefined : mode }),
  TR: (surface, tables: (Uint8Array | null)[] | null) => {
    const [R, G = R, B = R] = tables ?? [];
    return { filter: transferFilter(surface, { R, G, B }) };
  },
};
