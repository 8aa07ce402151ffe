/** xcolor's colours for MathJax, whose own model passes any unknown name on as if it were CSS. */
import { COLORS as DVIPS_NAMES } from "mathjax-full/js/input/tex/color/ColorConstants.js";
import { channels, fromChannels, parseColor } from "../../../model/color.js";
import type { Color } from "../../../model/drawing.js";
import { BLACK, INK } from "../../../model/drawing.js";
import { paintOf } from "../tex/dvi/colors.js";
import { TexFault } from "./faults.js";

const BASE_NAMES = new Map(
  `red:rgb 1 0 0,green:rgb 0 1 0,blue:rgb 0 0 1,brown:rgb .75 .5 .25,lime:rgb .75 1 0,orange:rgb 1 .5 0,
  pink:rgb 1 .75 .75,purple:rgb .75 0 .25,teal:rgb 0 .5 .5,violet:rgb .5 0 .5,cyan:cmyk 1 0 0 0,
  magenta:cmyk 0 1 0 0,yellow:cmyk 0 0 1 0,olive:cmyk 0 0 1 .5,black:gray 0,darkgray:gray .25,gray:gray .5,
  lightgray:gray .75,white:gray 1`
    .split(/,\s*/)
    .map((entry) => entry.split(":") as [string, string]),
);

function fromSpecial(special: string): Color | undefined {
  const paint = paintOf(special);
  return paint === INK ? BLACK : paint;
}

function inModel(model: string, definition: string): Color | undefined {
  if (model === "HTML") return /^[\da-f]{6}$/i.test(definition) ? parseColor(`#${definition}`) : undefined;
  const values = definition.split(/[\s,]+/).map((value) => Number(value) / (model === "RGB" ? 255 : 1));
  return fromSpecial([model === "RGB" ? "rgb" : model, ...values].join(" "));
}

/** Has the two methods that MathJax's colour commands call. */
export class Colors {
  private readonly defined = new Map<string, Color>();

  getColor(model: string | undefined, definition: string): Color {
    const text = definition.trim();
    const color = model && model !== "named" ? inModel(model, text) : this.mix(text);
    if (!color)
      throw new TexFault(`Undefined color \`${text}'${model ? ` in the model ${model}` : ""}.`, text);
    return color;
  }

  defineColor(model: string, name: string, definition: string): void {
    this.defined.set(name.trim(), this.getColor(model, definition));
  }

  private named(name: string): Color | undefined {
    const base = BASE_NAMES.get(name);
    return this.defined.get(name) ?? (base ? fromSpecial(base) : parseColor(DVIPS_NAMES.get(name) ?? name));
  }

  /** A name, or a mix such as red!30!black; white is the last partner where none is named. */
  private mix(expression: string): Color | undefined {
    const [first = "", ...rest] = expression.split("!").map((part) => part.trim());
    let color = this.named(first);
    for (let at = 0; color && at < rest.length; at += 2) {
      const [share, partner] = [Number(rest[at]) / 100, this.named(rest[at + 1] ?? "white")];
      if (!partner || Number.isNaN(share)) return undefined;
      const [own, other] = [channels(color), channels(partner)];
      const blend = (index: number): number => own[index]! * share + other[index]! * (1 - share);
      color = fromChannels(blend(0), blend(1), blend(2));
    }
    return color;
  }
}
