/** Measures live text in the faces that will draw it. Lengths are user units. */
import type { Computed } from "./computed.js";
import { faceChooser } from "./font-choice.js";
import type { Face, FontSettings } from "./font-index.js";
import { openFace } from "./font-index.js";
import { parseLength } from "./lengths.js";

/** The descent counts downwards. */
export interface Heights {
  ascent: number;
  descent: number;
  xHeight: number;
}

const FACE_PROPERTIES = ["font-family", "font-weight", "font-style", "font-stretch"];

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
    const font = openFace(this.chooser(style)(" ")!);
    const unit = Number(style["font-size"]) / font.unitsPerEm;
    const xHeight = font.xHeight || font.glyphForCodePoint(0x78).bbox.maxY;
    return { ascent: font.ascent * unit, descent: -font.descent * unit, xHeight: xHeight * unit };
  }

  private chooser(style: Computed): ReturnType<typeof faceChooser> {
    const key = FACE_PROPERTIES.map((name) => style[name]).join("\n");
    if (!this.choosers.has(key)) this.choosers.set(key, faceChooser(style, this.settings));
    return this.choosers.get(key)!;
  }
}
