/** Runs a Type 1 charstring (Adobe Type 1 Font Format, chapters 6 and 8). Hints are passed over. */
import { LRUCache } from "lru-cache";
import svgpath from "svgpath";
import type { Point } from "../../../../model/geometry.js";
import { MEGABYTE } from "../../../../model/limits.js";
import type { Type1Font } from "./type1.js";

const [VMOVETO, RLINETO, HLINETO, VLINETO, RRCURVETO, CLOSEPATH, CALLSUBR, RETURN, ESCAPE] = [
  4, 5, 6, 7, 8, 9, 10, 11, 12,
];
const [HSBW, ENDCHAR, RMOVETO, HMOVETO, VHCURVETO, HVCURVETO] = [13, 14, 21, 22, 30, 31];
/** Two-byte operators, as 100 and their second byte. */
const [SEAC, SBW, DIV, CALLOTHERSUBR, POP] = [106, 107, 112, 116, 117];
const [END_FLEX, START_FLEX, FLEX_POINT] = [0, 1, 2];

const MOST_DEPTH = 20;

class Interpreter {
  path = "";
  private stack: number[] = [];
  /** What a call to PostScript left for `pop`. */
  private results: number[] = [];
  private flex: Point[] | undefined;
  private sideBearing = 0;
  private x = 0;
  private y = 0;
  private open = false;

  constructor(
    private readonly font: Type1Font,
    private readonly standardEncoding: string[],
    private readonly origin: Point,
  ) {}

  /** Whether the glyph has ended. */
  run(code: Buffer | undefined, depth: number): boolean {
    if (!code || depth > MOST_DEPTH) throw new Error("A charstring is missing or calls itself");
    for (let at = 0; at < code.length;) {
      const byte = code[at++]!;
      if (byte === 255) this.stack.push(code.readInt32BE((at += 4) - 4));
      else if (byte > 250) this.stack.push(-(byte - 251) * 256 - code[at++]! - 108);
      else if (byte > 246) this.stack.push((byte - 247) * 256 + code[at++]! + 108);
      else if (byte > 31) this.stack.push(byte - 139);
      else if (byte === RETURN) return false;
      else if (byte === CALLSUBR) {
        if (this.run(this.font.code(this.stack.pop()!), depth + 1)) return true;
      } else if (this.operate(byte === ESCAPE ? 100 + code[at++]! : byte, depth)) return true;
    }
    return false;
  }

  private operate(operator: number, depth: number): boolean {
    const { stack } = this;
    if (operator === DIV) stack.push(stack.splice(-2).reduce((dividend, divisor) => dividend / divisor));
    else if (operator === POP) stack.push(this.results.pop() ?? 0);
    else if (operator === CALLOTHERSUBR)
      this.otherSubroutine(stack.pop()!, stack.splice(stack.length - 1 - stack.pop()!));
    else {
      this.stack = [];
      if (operator === SEAC) this.accented(stack, depth);
      else this.draw(operator, stack);
    }
    return operator === ENDCHAR || operator === SEAC;
  }

  private draw(operator: number, [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0]: number[]): void {
    if (operator === HSBW || operator === SBW) {
      this.sideBearing = a;
      [this.x, this.y] = [this.origin[0] + a, this.origin[1] + (operator === SBW ? b : 0)];
    } else if (operator === RMOVETO) this.move(a, b);
    else if (operator === HMOVETO) this.move(a, 0);
    else if (operator === VMOVETO) this.move(0, a);
    else if (operator === RLINETO) this.segment("L", [a, b]);
    else if (operator === HLINETO) this.segment("L", [a, 0]);
    else if (operator === VLINETO) this.segment("L", [0, a]);
    else if (operator === RRCURVETO) this.segment("C", [a, b], [c, d], [e, f]);
    else if (operator === VHCURVETO) this.segment("C", [0, a], [b, c], [d, 0]);
    else if (operator === HVCURVETO) this.segment("C", [a, 0], [b, c], [0, d]);
    else if (operator === CLOSEPATH && this.open) {
      this.path += "Z";
      this.open = false;
    }
  }

  /** A move only starts a contour once something is drawn from it. During a flex, moves are its points. */
  private move(dx: number, dy: number): void {
    if (this.flex) this.flex.push([dx, dy]);
    else [this.x, this.y, this.open] = [this.x + dx, this.y + dy, false];
  }

  private segment(command: "L" | "C", ...steps: Point[]): void {
    if (!this.open) this.path += `M${this.x} ${this.y}`;
    this.open = true;
    this.path += command + steps.map(([dx, dy]) => `${(this.x += dx)} ${(this.y += dy)}`).join(" ");
  }

  private otherSubroutine(number: number, operands: number[]): void {
    this.results = operands.toReversed();
    if (number === START_FLEX) this.flex = [];
    else if (number === END_FLEX) {
      // The first point is only a reference, from which the next is measured.
      const [reference, first, ...rest] = this.flex as [Point, Point, ...Point[]];
      this.flex = undefined;
      this.segment("C", [reference[0] + first[0], reference[1] + first[1]], ...rest.slice(0, 2));
      this.segment("C", ...rest.slice(2));
    } else if (number > FLEX_POINT + 1)
      throw new Error(`A charstring calls the unknown subroutine ${number}`);
  }

  private accented([accentBearing = 0, dx = 0, dy = 0, base = 0, accent = 0]: number[], depth: number): void {
    const part = (code: number, origin: Point): string => {
      const interpreter = new Interpreter(this.font, this.standardEncoding, origin);
      interpreter.run(this.font.code(this.standardEncoding[code] ?? ""), depth + 1);
      return interpreter.path;
    };
    this.path += part(base, [0, 0]) + part(accent, [this.sideBearing + dx - accentBearing, dy]);
  }
}

/** A glyph's outline as SVG path data, in the font's units. */
export function outlineOf(font: Type1Font, name: string, standardEncoding: string[]): string {
  const interpreter = new Interpreter(font, standardEncoding, [0, 0]);
  interpreter.run(font.code(name), 0);
  return interpreter.path;
}

/** Each PDF brings its own subsets of the same few fonts, so this goes by the outline and not by a name. */
const converted = new LRUCache<string, string>({
  maxSize: 4 * MEGABYTE,
  sizeCalculation: (d, key) => d.length + key.length,
});

/** A glyph's outline as a drawing has it. `slant` and `extend` are a font map's. */
export function glyphOutline(
  font: Type1Font,
  name: string,
  {
    standardEncoding = [],
    slant = 0,
    extend = 1,
  }: { standardEncoding?: string[]; slant?: number; extend?: number } = {},
): string {
  const outline = outlineOf(font, name, standardEncoding);
  const key = `${font.matrix.join()} ${slant} ${extend} ${outline}`;
  let d = converted.get(key);
  if (d === undefined) {
    const path = svgpath(outline)
      .matrix(font.matrix)
      .matrix([1000 * extend, 0, 1000 * slant, 1000, 0, 0]);
    converted.set(key, (d = path.round(1).rel().round(1).toString()));
  }
  return d;
}
