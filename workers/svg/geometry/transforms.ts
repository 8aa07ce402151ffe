/** Transform lists, in SVG's and in CSS's syntax. */
import type { Matrix, Size } from "../../../model/geometry.js";
import { compose, IDENTITY, rotation, scaling, translation } from "../../../model/geometry.js";
import type { LengthBase } from "./lengths.js";
import { formatNumber, NUMBER, parseDegrees, parseLength } from "./lengths.js";

const ARGUMENT = new RegExp(`${NUMBER.source}(?:[a-z]+|%)?`, "gi");

function step(name: string, given: string[], { em, box }: { em?: number; box?: Size }): Matrix | undefined {
  const length = (index: number, base: LengthBase = {}): number =>
    parseLength(given[index] ?? "0", { em, ...base }) ?? NaN;
  const x = (index: number): number => length(index, { percent: box?.width });
  const y = (index: number): number => length(index, { percent: box?.height });
  const factor = (index: number): number => length(index, { percent: 1 });
  const angle = (index: number): number => ((parseDegrees(given[index] ?? "0") ?? NaN) * Math.PI) / 180;
  switch (name) {
    case "matrix":
      return given.length === 6 ? [x(0), x(1), x(2), x(3), x(4), x(5)] : undefined;
    case "matrix3d":
      return [x(0), x(1), x(4), x(5), x(12), x(13)];
    case "translate":
    case "translate3d":
      return translation(x(0), y(1));
    case "translatex":
      return translation(x(0), 0);
    case "translatey":
      return translation(0, y(0));
    case "translatez":
      return IDENTITY;
    case "scale":
    case "scale3d":
      return scaling(factor(0), factor(given.length > 1 ? 1 : 0));
    case "scalex":
      return scaling(factor(0), 1);
    case "scaley":
      return scaling(1, factor(0));
    case "rotate":
    case "rotatez":
      return compose(translation(x(1), y(2)), rotation(-angle(0)), translation(-x(1), -y(2)));
    case "skew":
    case "skewx":
      return [1, Math.tan(angle(1)), Math.tan(angle(0)), 1, 0, 0];
    case "skewy":
      return [1, Math.tan(angle(0)), 0, 1, 0, 0];
  }
  return undefined;
}

/** A transform list's matrix; percentages are of `box`. A list with a fault does nothing, as in browsers. */
export function parseTransform(text: string | undefined, base: { em?: number; box?: Size } = {}): Matrix {
  let matrix = IDENTITY;
  for (const call of text?.split(")").slice(0, -1) ?? []) {
    const [name = "", list = ""] = call.split("(");
    const given = list.match(ARGUMENT);
    const next = given && step(name.replace(",", "").trim().toLowerCase(), given, base);
    if (!next?.every(Number.isFinite)) return IDENTITY;
    matrix = compose(matrix, next);
  }
  return matrix;
}

export function formatMatrix(matrix: Matrix): string {
  return `matrix(${matrix.map(formatNumber).join(" ")})`;
}
