/** Illustrator and PDF converters name a face, such as TimesNewRomanPS-BoldMT, in place of its family. */
import type { Computed } from "../tree/computed.js";

const FACE_NAME = /^'?\w+-(Bold)?(Italic|Oblique|It)?(MT)?'?(,|$)/;

/** The style with the weight and the slant that the name of its first font gives. */
export function withNamedFace(style: Computed): Computed {
  const [, bold, slanted] = FACE_NAME.exec(style["font-family"]!) ?? [];
  if (!bold && !slanted) return style;
  return { ...style, ...(bold && { "font-weight": "700" }), ...(slanted && { "font-style": "italic" }) };
}
