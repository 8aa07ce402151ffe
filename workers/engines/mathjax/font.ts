/** MathJax's TeX fonts, filled out with accented letters and with outlines from installed fonts. */
import type { SVGCharData } from "mathjax-full/js/output/svg/FontData.js";
import { TeXFont } from "mathjax-full/js/output/svg/fonts/tex.js";
import svgpath from "svgpath";
import type { Glyph } from "../../../model/drawing.js";
import { pathBounds } from "../../ink/outlines.js";
import { faceChooser } from "../../svg/fonts/choice.js";
import type { FontSettings } from "../../svg/fonts/installed.js";
import { openFace } from "../../svg/fonts/installed.js";
import type { Computed } from "../../svg/tree/computed.js";

export class MissingGlyph extends Error {
  constructor(readonly character: string) {
    super(`No font has ${character}`);
  }
}

/** The accents that MathJax's fonts have, by their combining marks. */
const ACCENTS = new Map(
  [..."\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030A\u030C"].map((mark, index) => [
    mark,
    "\u02CB\u02CA\u02C6\u02DC\u02C9\u02D8\u02D9\u00A8\u02DA\u02C7".codePointAt(index)!,
  ]),
);
const X_HEIGHT = 442;
const SLANT = 0.25;

/** Computer Modern's relatives come first, where they are installed. */
const FAMILIES = {
  serif: '"CMU Serif", "Latin Modern Roman", "DejaVu Serif", serif',
  sans: '"CMU Sans Serif", "Latin Modern Sans", "DejaVu Sans", sans-serif',
  mono: '"CMU Typewriter Text", "Latin Modern Mono", monospace',
};

type Outline = Pick<Glyph, "d" | "advance"> & { font?: string };

function outlineOf(data: SVGCharData): Outline {
  const path = data[3]?.p;
  return { d: path ? `M${path}Z` : "", advance: data[2] * 1000 };
}

export class Fonts extends TeXFont {
  /** The PostScript names of the fonts that characters were borrowed from. */
  private readonly lenders = new WeakMap<SVGCharData, string>();
  private readonly added = new Map<string, SVGCharData>();

  constructor(private readonly settings: FontSettings) {
    super();
  }

  override getChar(variant: string, code: number): SVGCharData {
    const own = super.getChar(variant, code);
    if (own && !own[3]?.unknown && !this.lacksStyle(variant, code, own)) return own;
    const key = `${variant} ${code}`;
    if (!this.added.has(key)) this.added.set(key, this.add(variant, String.fromCodePoint(code)));
    return this.added.get(key)!;
  }

  glyph(variant: string, code: number): Glyph {
    const data = this.getChar(variant, code);
    const character = String.fromCodePoint(code);
    // A reader who copies an italic x wants the letter, not its mathematical twin.
    const styled = character === "ℎ" || (code >= 0x1d400 && code <= 0x1d7ff);
    return {
      ...outlineOf(data),
      font: this.lenders.get(data) ?? `MathJax-${variant.replace(/^-/, "")}`,
      text: styled ? character.normalize("NFKC") : character,
    };
  }

  /** MathJax has a few accented letters as symbols, upright and light whatever the style. */
  private lacksStyle(variant: string, code: number, data: SVGCharData): boolean {
    return code >= 0xc0 && code < 0x250 && data[3]?.c !== undefined && variant !== "normal";
  }

  private add(variant: string, character: string): SVGCharData {
    const { d, advance, font } = this.accented(variant, character) ?? this.borrowed(variant, character);
    const { y = 0, height = 0 } = pathBounds(d) ?? {};
    const data: SVGCharData = [
      (y + height) / 1000,
      -y / 1000,
      advance / 1000,
      { p: d.replace(/^M|Z$/g, "") },
    ];
    if (font) this.lenders.set(data, font);
    return data;
  }

  private own(variant: string, code: number): Outline | undefined {
    const data = super.getChar(variant, super.getChar(variant, code)?.[3]?.smp ?? code);
    return data?.[3]?.p ? outlineOf(data) : undefined;
  }

  /** A letter with an accent set over it as TeX sets one, so that it matches its neighbours. */
  private accented(variant: string, character: string): Outline | undefined {
    const [letter = "", mark = "", ...more] = character.normalize("NFD");
    if (!ACCENTS.has(mark) || more.length > 0 || !/[a-z]/i.test(letter)) return undefined;
    // A caron beside a tall letter is another shape.
    if (mark === "\u030C" && /[dltL]/.test(letter)) return undefined;
    const base = this.own(variant, ({ i: "ı", j: "ȷ" }[letter] ?? letter).codePointAt(0)!);
    const accent = this.own(variant.includes("bold") ? "bold" : "normal", ACCENTS.get(mark)!);
    if (!base || !accent) return undefined;
    const [under, over] = [pathBounds(base.d)!, pathBounds(accent.d)!];
    const rise = Math.max(0, under.y + under.height - X_HEIGHT - 20);
    const lean = /italic|mathit/.test(variant) ? SLANT * (X_HEIGHT / 2 + rise / 2 + 120) : 0;
    const shift = under.x + under.width / 2 + lean - (over.x + over.width / 2);
    return { ...base, d: base.d + svgpath(accent.d).translate(shift, rise).round(1).toString() };
  }

  private borrowed(variant: string, character: string): Outline {
    if (/[\s\p{Default_Ignorable_Code_Point}]/u.test(character))
      return { d: "", advance: /\p{Zs}/u.test(character) ? 333 : 0 };
    const style = {
      "font-family": FAMILIES[variant.includes("sans") ? "sans" : variant === "monospace" ? "mono" : "serif"],
      "font-weight": variant.includes("bold") ? "700" : "400",
      "font-style": /italic|mathit/.test(variant) ? "italic" : "normal",
      "font-stretch": "normal",
    } as Computed;
    const face = faceChooser(style, this.settings)(character);
    if (!face) throw new MissingGlyph(character);
    const font = openFace(face);
    const glyph = font.glyphForCodePoint(character.codePointAt(0)!);
    const unit = 1000 / font.unitsPerEm;
    return {
      d: svgpath(glyph.path.toSVG()).scale(unit).round(1).toString(),
      advance: glyph.advanceWidth * unit,
      font: font.postscriptName ?? face.families[0],
    };
  }
}
