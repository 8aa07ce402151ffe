/** Measures live text in the faces that will draw it. Lengths are user units. */
import { parseLength } from "../geometry/lengths.js";
import type { Computed } from "../tree/computed.js";
import { faceChooser, genericOf } from "./choice.js";
import type { Face, FontSettings } from "./installed.js";
import { openFace } from "./installed.js";

/** The descent counts downwards. */
export interface Heights {
  ascent: number;
  descent: number;
  xHeight: number;
}

const FACE_PROPERTIES = ["font-family", "font-weight", "font-style", "font-stretch"];

/** Arial's and Times New Roman's, in em. Their free twins share their widths, but not these. */
const GENERIC_HEIGHTS: Record<string, Heights> = {
  sans: { ascent: 0.905, descent: 0.212, xHeight: 0.519 },
  serif: { ascent: 0.891, descent: 0.216, xHeight: 0.447 },
};

export function advanceIn(face: Face, text: string, style: Computed): number {
  const font = openFace(face);
  const em = Number(style["font-size"]);
  const spacing = (name: string): number => parseLength(style[name], { em }) ?? 0;
  const extra =
    spacing("letter-spacing") * [...text].length + spacing("word-spacing") * (text.split(" ").length - 1);
  return (font.layout(text).advanceWidth * em) / font.unitsPerEm + extra;
}

export class FontMetrics {
  private readonly choosers = new Map<string, ReturnType<typeof faceChooser>>();
  private readonly known = new Map<string, Heights>();

  constructor(private readonly settings: FontSettings) {}

  advance(text: string, style: Computed): number {
    const choose = this.chooser(style);
    const runs: { face: Face; text: string }[] = [];
    for (const character of text) {
      const last = runs.at(-1);
      const face = choose(character) ?? last?.face ?? choose(" ")!;
      if (last?.face === face) last.text += character;
      else runs.push({ face, text: character });
    }
    return runs.reduce((sum, run) => sum + advanceIn(run.face, run.text, style), 0);
  }

  heights(style: Computed): Heights {
    const family = style["font-family"]!;
    if (!this.known.has(family)) this.known.set(family, this.heightsInEm(style));
    const { ascent, descent, xHeight } = this.known.get(family)!;
    const em = Number(style["font-size"]);
    return { ascent: ascent * em, descent: descent * em, xHeight: xHeight * em };
  }

  private heightsInEm(style: Computed): Heights {
    const usual = GENERIC_HEIGHTS[genericOf(style["font-family"]!, this.settings) ?? ""];
    if (usual) return usual;
    const font = openFace(this.chooser(style)(" ")!);
    const { ascent, descent, unitsPerEm } = font;
    const xHeight = font.xHeight || font.glyphForCodePoint(0x78).bbox.maxY;
    return { ascent: ascent / unitsPerEm, descent: -descent / unitsPerEm, xHeight: xHeight / unitsPerEm };
  }

  private chooser(style: Computed): ReturnType<typeof faceChooser> {
    const key = FACE_PROPERTIES.map((name) => style[name]).join("\n");
    if (!this.choosers.has(key)) this.choosers.set(key, faceChooser(style, this.settings));
    return this.choosers.get(key)!;
  }
}
