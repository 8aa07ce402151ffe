/** Reads a page of lines, fills and text in plain colours as items. Throws for any other operator. */
import { fromChannels } from "../../../../model/color.js";
import type { Glyph, Group, Paint, Stroke, Text } from "../../../../model/drawing.js";
import { group, INK, inkOrColor } from "../../../../model/drawing.js";
import type { Matrix } from "../../../../model/geometry.js";
import { compose, IDENTITY, scaling, translation } from "../../../../model/geometry.js";
import { operations } from "../../../pdf/operations.js";

type Font = (code: number) => Glyph;

interface State {
  matrix: Matrix;
  fill: Paint;
  stroke: Stroke;
  font?: Font;
  size: number;
}

const CAPS = ["butt", "round", "square"] as const;
const JOINS = ["miter", "round", "bevel"] as const;

/** A string or a shift in the operand of TJ. pdfTeX escapes with three octal digits alone. */
const SHOWN = /\(((?:\\[0-7]{3}|[^\\()])*)\)|<((?:[\da-f]{2})*)>|([-\d.]+)|[^\s[\]]/gi;

class PageReader {
  /** Each holds one path or one run of text. */
  readonly items: Group[] = [];
  private readonly saved: State[] = [];
  private state: State;
  private path = "";
  private line: Matrix = IDENTITY;
  private advance = 0;

  constructor(
    matrix: Matrix,
    private readonly fontNamed: (name: string) => Font,
  ) {
    this.state = { matrix, fill: INK, stroke: { paint: INK, width: 1, miterLimit: 10 }, size: 0 };
  }

  run(operator: string, operands: string[], source: string): void {
    if (operator === "TJ") return this.show(source.slice(0, -2));
    if (operator === "Tf")
      return void Object.assign(this.state, {
        font: this.fontNamed(operands[0]!),
        size: Number(operands[1]),
      });
    const numbers = operands.map(Number);
    if (!numbers.every(Number.isFinite)) throw new Error(`${operator} has an operand that is no number`);
    if (/^([Ssn]|[fBb]\*?)$/.test(operator)) this.paint(operator);
    else if (!this.build(operator, numbers) && !this.position(operator, numbers))
      this.style(operator, numbers);
  }

  private build(operator: string, numbers: number[]): boolean {
    const [x, y, width = 0, height] = numbers;
    if (numbers.length !== { m: 2, l: 2, c: 6, re: 4, h: 0 }[operator]) return false;
    if (operator === "re") this.path += `M${x} ${y}h${width}v${height}h${-width}Z`;
    else this.path += operator === "h" ? "Z" : operator.toUpperCase() + numbers.join(" ");
    return true;
  }

  private position(operator: string, numbers: number[]): boolean {
    const matrix = numbers.length === 6 ? (numbers as unknown as Matrix) : undefined;
    if (operator === "q") this.saved.push({ ...this.state });
    else if (operator === "Q") this.state = this.saved.pop() ?? this.state;
    else if (operator === "cm" && matrix) this.state.matrix = compose(this.state.matrix, matrix);
    else if (operator === "BT" || (operator === "Tm" && matrix))
      [this.line, this.advance] = [matrix ?? IDENTITY, 0];
    else if (operator === "Td" && numbers.length === 2)
      [this.line, this.advance] = [compose(this.line, translation(numbers[0]!, numbers[1]!)), 0];
    else return operator === "ET";
    return true;
  }

  private style(operator: string, numbers: number[]): void {
    const [first = 0, green = first, blue = first] = numbers;
    const paint = inkOrColor(fromChannels(first, green, blue));
    if (operator === "g" || operator === "rg") return void (this.state.fill = paint);
    const changes: Record<string, Partial<Stroke> | false | undefined> = {
      G: { paint },
      RG: { paint },
      w: { width: first },
      J: CAPS[first] && { cap: CAPS[first] },
      j: JOINS[first] && { join: JOINS[first] },
      M: { miterLimit: Math.max(1, first) },
      // A drawing's dashes have no phase.
      d: numbers.at(-1) === 0 && { dash: numbers.slice(0, -1) },
    };
    const change = Object.hasOwn(changes, operator) && changes[operator];
    if (!change) throw new Error(`${operator} needs a PDF renderer`);
    this.state.stroke = { ...this.state.stroke, ...change };
  }

  private paint(operator: string): void {
    const { matrix, fill, stroke } = this.state;
    // A move that nothing is drawn from would count as ink.
    const d = (/[sb]/.test(operator) ? `${this.path}Z` : this.path).replace(/M[^A-Zhv]*(?=M|$)/g, "");
    const [filled, stroked] = [/[fb]/i.test(operator), /[sb]/i.test(operator)];
    this.path = "";
    if (d === "" || operator === "n") return;
    if (!d.startsWith("M") || (stroked && stroke.width <= 0))
      throw new Error("A hairline needs a PDF renderer");
    const paints = { ...(filled && { fill, evenOdd: operator.endsWith("*") }), ...(stroked && { stroke }) };
    this.items.push(group([{ kind: "path", d, ...paints }], { transform: matrix }));
  }

  private show(operand: string): void {
    const { matrix, fill, font, size } = this.state;
    const text: Text = { kind: "text", size, fill, glyphs: [], at: [] };
    for (const [, literal, hex, shift] of operand.matchAll(SHOWN)) {
      if (!font || !(size > 0) || (literal ?? hex ?? shift) === undefined)
        throw new Error("The text cannot be read");
      this.advance -= (Number(shift ?? 0) * size) / 1000;
      const plain = literal?.replace(/\\(\d{3})/g, (_, octal: string) =>
        String.fromCharCode(parseInt(octal, 8)),
      );
      for (const code of Buffer.from(plain ?? hex ?? "", plain === undefined ? "hex" : "latin1")) {
        const glyph = font(code);
        text.glyphs.push(glyph);
        text.at.push(this.advance, 0);
        this.advance += (glyph.advance * size) / 1000;
      }
    }
    this.items.push(group([text], { transform: compose(matrix, this.line, scaling(1, -1)) }));
  }
}

/** `matrix` maps the page's own space to the drawing's. */
export function readContent(content: string, matrix: Matrix, fontNamed: (name: string) => Font): Group[] {
  const reader = new PageReader(matrix, fontNamed);
  for (const { operator, operands, start, end } of operations(content)) {
    reader.run(operator, operands, content.slice(start, end));
  }
  return reader.items;
}
