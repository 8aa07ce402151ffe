/** Glyph outlines, in units of 1/1000 em, y up. */
import type { Box } from "../../../model/geometry.js";
import { compose, scaling, translation } from "../../../model/geometry.js";
import type { Outline } from "./outline.js";
import { closed, outlineBounds, transformOutline, unpack } from "./outline.js";
import type { Font, Glyph } from "./read/font.js";
import { EM } from "./read/font.js";
import type { Page } from "./read/page.js";
import { substituteOutline } from "./substitute.js";

export interface GlyphShape {
  outline: Outline;
  bounds: Box;
  /** Its definition, once it has one. */
  id?: string;
}

/** pdf.js makes one object for each character of each font of a document. */
const shapes = new WeakMap<Glyph, GlyphShape>();

function embeddedOutline(page: Page, font: Font, { fontChar, accent, isInFont }: Glyph): Outline {
  const part = (character: string, x: number, y: number): Outline => {
    const packed = page.object<{ path: ArrayLike<number> }>(`${font.loadedName}_path_${character}`);
    return transformOutline(compose(scaling(EM), translation(x, y)), unpack(packed?.path ?? []));
  };
  if (!isInFont) return [];
  return [
    ...part(fontChar, 0, 0),
    ...(accent ? part(accent.fontChar, accent.offset.x, accent.offset.y) : []),
  ];
}

export function glyphShape(page: Page, font: Font, glyph: Glyph): GlyphShape {
  let shape = shapes.get(glyph);
  if (!shape) {
    // Fonts leave contours open, which would show when they are stroked.
    const outline = closed(
      font.missingFile ? substituteOutline(font, glyph) : embeddedOutline(page, font, glyph),
    );
    shapes.set(glyph, (shape = { outline, bounds: outlineBounds(outline) }));
  }
  return shape;
}
