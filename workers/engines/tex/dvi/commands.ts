/** Decodes DVI, and the packets of virtual fonts, which are DVI too. Lengths stay in the file's units. */
import { Reader } from "./reader.js";

export interface FontDefinition {
  number: number;
  name: string;
  size: number;
}

export type Command =
  | { op: "char"; code: number; advance: boolean }
  | { op: "rule"; height: number; width: number; advance: boolean }
  | { op: "right" | "down"; by: number }
  | { op: "push" | "pop" }
  | { op: "font"; number: number }
  | { op: "special"; text: string };

export interface Page {
  /** The value of \count0. */
  number: number;
  commands: Command[];
}

const [SET1, SET_RULE, PUT1, PUT_RULE, NOP, BOP, EOP, PUSH, POP] = [
  128, 132, 133, 137, 138, 139, 140, 141, 142,
];
const [RIGHT1, W0, X0, DOWN1, Y0, Z0, FONT0, FONT1, SPECIAL1] = [143, 147, 152, 157, 161, 166, 171, 235, 239];
export const [FONT_DEF1, PREAMBLE, POSTAMBLE] = [243, 247, 248];

export function readFontDefinition(reader: Reader, opcode: number): FontDefinition {
  const number = reader.unsigned(opcode - FONT_DEF1 + 1);
  reader.take(4);
  const size = reader.signed(4);
  reader.take(4);
  return { number, size, name: reader.take(reader.unsigned(1) + reader.unsigned(1)).toString("latin1") };
}

/** The commands up to the end of the page or of the data. DVI's four movement registers are resolved. */
export function readCommands(
  reader: Reader,
  onFont: (font: FontDefinition) => void,
  untilEop: boolean,
): Command[] {
  const commands: Command[] = [];
  const saved: number[][] = [];
  let registers = [0, 0, 0, 0];
  const move = (op: "right" | "down", register: number, size: number): void => {
    if (size > 0) registers[register] = reader.signed(size);
    commands.push({ op, by: registers[register]! });
  };
  while (untilEop || !reader.done) {
    const code = reader.unsigned(1);
    if (code < SET1) commands.push({ op: "char", code, advance: true });
    else if (code === SET_RULE || code === PUT_RULE) {
      commands.push({
        op: "rule",
        height: reader.signed(4),
        width: reader.signed(4),
        advance: code === SET_RULE,
      });
    } else if (code < PUT_RULE) {
      const advance = code < PUT1;
      commands.push({ op: "char", code: reader.unsigned(code - (advance ? SET1 : PUT1) + 1), advance });
    } else if (code === EOP) break;
    else if (code === NOP) continue;
    else if (code === PUSH) {
      saved.push([...registers]);
      commands.push({ op: "push" });
    } else if (code === POP) {
      registers = saved.pop() ?? registers;
      commands.push({ op: "pop" });
    } else if (code === BOP || code >= PREAMBLE) throw new Error(`Unexpected DVI opcode ${code}`);
    else if (code < W0) commands.push({ op: "right", by: reader.signed(code - RIGHT1 + 1) });
    else if (code < X0) move("right", 0, code - W0);
    else if (code < DOWN1) move("right", 1, code - X0);
    else if (code < Y0) commands.push({ op: "down", by: reader.signed(code - DOWN1 + 1) });
    else if (code < Z0) move("down", 2, code - Y0);
    else if (code < FONT0) move("down", 3, code - Z0);
    else if (code < FONT1) commands.push({ op: "font", number: code - FONT0 });
    else if (code < SPECIAL1) commands.push({ op: "font", number: reader.unsigned(code - FONT1 + 1) });
    else if (code < FONT_DEF1) {
      commands.push({
        op: "special",
        text: reader.take(reader.unsigned(code - SPECIAL1 + 1)).toString("latin1"),
      });
    } else onFont(readFontDefinition(reader, code));
  }
  return commands;
}

/** A DVI file that is still being written, read a stretch at a time. */
export class DviStream {
  readonly fonts = new Map<number, FontDefinition>();
  private pending: Buffer = Buffer.alloc(0);

  /** The pages that these bytes complete. */
  push(bytes: Buffer): Page[] {
    const reader = new Reader(Buffer.concat([this.pending, bytes]));
    const pages: Page[] = [];
    let whole = 0;
    try {
      for (; !reader.done; whole = reader.at) {
        const page = this.readNext(reader);
        if (page) pages.push(page);
      }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
    this.pending = reader.bytes.subarray(whole);
    return pages;
  }

  private readNext(reader: Reader): Page | undefined {
    const code = reader.unsigned(1);
    if (code === BOP) {
      const number = reader.take(44).readInt32BE(0);
      return { number, commands: readCommands(reader, (font) => this.fonts.set(font.number, font), true) };
    }
    if (code === PREAMBLE) reader.take(reader.take(14)[13]!);
    else if (code === POSTAMBLE) reader.at = reader.bytes.length;
    else if (code !== NOP) throw new Error(`Unexpected DVI opcode ${code} between pages`);
    return undefined;
  }
}
