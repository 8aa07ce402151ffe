/** A DVI page as outlines, in pt from the top left of its box. */
import type { Item, Paint } from "../../../../model/drawing.js";
import { INK } from "../../../../model/drawing.js";
import { boxPath, PT_PER_TEX_PT } from "../../../../model/geometry.js";
import { paintOf } from "./colors.js";
import type { Command, FontDefinition, Page } from "./commands.js";
import type { TexFonts } from "./fonts.js";
import { FIX_WORD } from "./metrics.js";

export const PT_PER_SP = PT_PER_TEX_PT / 65536;

/** A TeX box, in pt. `height` is above the baseline. */
export interface TexBox {
  width: number;
  height: number;
  depth: number;
}

/** From the three numbers of scaled points that templates/fragment.tex writes. */
export function readTexBox(numbers: string): TexBox {
  const [width = 0, height = 0, depth = 0] = numbers
    .trim()
    .split(" ")
    .map((number) => Number(number) * PT_PER_SP);
  return { width, height, depth };
}

/** The fonts that commands refer to by number, and the pt in one of their units. */
interface Scope {
  definitions: Map<number, FontDefinition>;
  unit: number;
}

class PagePainter {
  readonly items: Item[] = [];
  box: TexBox | undefined;
  private readonly paints: Paint[] = [INK];

  constructor(private readonly fonts: TexFonts) {}

  run(commands: Command[], scope: Scope, [left, top]: [number, number]): void {
    const saved: [number, number][] = [];
    let [x, y] = [left, top];
    let [font] = scope.definitions.values();
    for (const command of commands) {
      if (command.op === "char") {
        const width = this.character(command.code, font!.name, font!.size * scope.unit, [x, y]);
        if (command.advance) x += width;
      } else if (command.op === "rule") {
        const [width, height] = [command.width * scope.unit, command.height * scope.unit];
        if (width > 0 && height > 0)
          this.items.push({
            kind: "path",
            d: boxPath({ x, y: y - height, width, height }),
            fill: this.paints.at(-1)!,
          });
        if (command.advance) x += width;
      } else if (command.op === "right") x += command.by * scope.unit;
      else if (command.op === "down") y += command.by * scope.unit;
      else if (command.op === "push") saved.push([x, y]);
      else if (command.op === "pop") [x, y] = saved.pop()!;
      else if (command.op === "font") font = scope.definitions.get(command.number);
      else if (command.op === "special") this.special(command.text);
    }
  }

  /** Draws a character, and gives its advance. */
  private character(code: number, name: string, size: number, [x, y]: [number, number]): number {
    const font = this.fonts.get(name);
    if (!font) throw new Error(`The font ${name} is not loaded`);
    const advance = (font.widths[code] ?? 0) * size;
    if ("virtual" in font) {
      this.run(font.virtual.packets.get(code)!, { definitions: font.virtual.fonts, unit: size * FIX_WORD }, [
        x,
        y,
      ]);
      return advance;
    }
    const fill = this.paints.at(-1)!;
    let text = this.items.at(-1);
    if (text?.kind !== "text" || text.size !== size || text.fill !== fill) {
      this.items.push((text = { kind: "text", size, fill, glyphs: [], at: [] }));
    }
    text.glyphs.push(font.glyph(code));
    text.at.push(x, y);
    return advance;
  }

  private special(text: string): void {
    const paint = text.startsWith("color push ") && paintOf(text.slice("color push ".length).trim());
    if (paint) this.paints.push(paint);
    else if (text === "color pop" && this.paints.length > 1) this.paints.pop();
    else if (text.startsWith("figtex ")) this.box = readTexBox(text.slice("figtex ".length));
    else throw new Error(`The special "${text}" needs a driver`);
  }
}

/** Rejects for a page that needs more than Type 1 glyphs, rules and colours. */
export async function paintPage(
  { commands }: Page,
  definitions: Map<number, FontDefinition>,
  fonts: TexFonts,
): Promise<{ items: Item[]; box: TexBox }> {
  const names = commands.flatMap((command) =>
    command.op === "font" ? [definitions.get(command.number)!.name] : [],
  );
  await Promise.all(names.filter((name) => !fonts.get(name)).map((name) => fonts.load(name)));
  const painter = new PagePainter(fonts);
  painter.run(commands, { definitions, unit: PT_PER_SP }, [0, 0]);
  if (!painter.box) throw new Error("The page does not give its box");
  return { items: painter.items, box: painter.box };
}
