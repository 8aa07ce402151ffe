/** Text: places glyphs, and draws them in each render mode. */
import type { Matrix } from "../../../model/geometry.js";
import {
  compose,
  invert,
  meanScale,
  scaling,
  transformBox,
  transformPoint,
  translation,
} from "../../../model/geometry.js";
import { visiblePart } from "./clips.js";
import { addMark } from "./confine.js";
import { glyphShape } from "./glyphs.js";
import { Layer } from "./layer.js";
import { attributes, numeral, roundMatrix, transform, use } from "./markup.js";
import { pathData, transformOutline } from "./outline.js";
import { plainPaint } from "./paints.js";
import type { Font, Glyph } from "./read/font.js";
import { EM } from "./read/font.js";
import { paintOutline } from "./shapes.js";
import type { Surface } from "./state.js";
import { NO_EFFECTS } from "./state.js";

const [FILL, STROKE, FILL_AND_STROKE, INVISIBLE, CLIP] = [0, 1, 2, 3, 4];
const FONT_MATRIX = scaling(1 / EM);
/** Room for any Type 3 glyph, in pt. */
const GLYPH_ROOM = { x: -1e4, y: -1e4, width: 2e4, height: 2e4 };

interface Placed {
  glyph: Glyph;
  /** From glyph units to the surface. */
  matrix: Matrix;
}

/** Places the glyphs, with the gaps that numbers ask for, and moves the text position past them. */
function layOut({ state }: Surface, font: Font, items: (Glyph | number)[]): Placed[] {
  const { fontSize, textScale } = state;
  const unit = fontSize * (font.fontMatrix ?? FONT_MATRIX)[0];
  const space = compose(state.matrix, state.textMatrix, [textScale, 0, 0, 1, 0, state.rise]);
  const size = fontSize / EM;
  const placed: Placed[] = [];
  let along = 0;
  for (const glyph of items) {
    if (typeof glyph === "number") {
      along -= glyph * size;
      continue;
    }
    let [advance, x, y] = [glyph.width, along, 0];
    if (font.vertical) {
      const [down = -EM, centre = 0, top = 880] = glyph.vmetric ?? font.defaultVMetrics ?? [];
      [advance, x, y] = [down, -(glyph.vmetric ? centre : glyph.width / 2) * unit, along - top * unit];
    }
    placed.push({ glyph, matrix: compose(space, [size, 0, 0, size, x, y]) });
    along += advance * unit + state.charSpacing + (glyph.isSpace ? state.wordSpacing : 0);
  }
  const moved = font.vertical ? translation(0, along) : translation(along * textScale, 0);
  state.textMatrix = compose(state.textMatrix, moved);
  return placed;
}

/** Copies of definitions in glyph units. They share one transform, and differ in `x` and `y`. */
function stamper([a, b, c, d]: Matrix): { transform: string; at(id: string, matrix: Matrix): string } {
  const linear = roundMatrix([a, b, c, d, 0, 0]);
  const inverse = invert(linear);
  const decimals = Math.max(0, 3 + Math.round(Math.log10(meanScale(linear))));
  return {
    transform: transform(linear),
    at(id, matrix) {
      const [x, y] = transformPoint(inverse, [matrix[4], matrix[5]]);
      return use(id, { x: numeral(x, decimals), y: numeral(y, decimals) });
    },
  };
}

function fillGlyphs(surface: Surface, font: Font, placed: Placed[]): void {
  const stamp = stamper(placed[0]!.matrix);
  const style = attributes({ ...plainPaint(surface, "fill"), transform: stamp.transform });
  for (const { glyph, matrix } of placed) {
    const shape = glyphShape(surface.page, font, glyph);
    const bounds = transformBox(matrix, shape.bounds);
    if (!visiblePart(surface, bounds)) continue;
    shape.id ??= surface.defs.define("path", { d: pathData(shape.outline, 1) });
    addMark(surface, { markup: stamp.at(shape.id, matrix), style, bounds });
  }
}

function drawType3(surface: Surface, font: Font, placed: Placed[]): void {
  const { state } = surface;
  const glyphSpace = compose(scaling(EM), font.fontMatrix ?? FONT_MATRIX);
  // The font's own units give the shortest numbers, unless they are too coarse to be rounded in.
  const unit = meanScale(compose(placed[0]!.matrix, glyphSpace));
  if (!(unit > 0)) return;
  const zoom = 10 ** Math.max(0, Math.ceil(Math.log10(unit)));
  const [ownSpace, pt] = [scaling(zoom), (surface.pt * zoom) / unit];
  const fromOwn = compose(glyphSpace, scaling(1 / zoom));
  const view = transformBox(scaling(pt), GLYPH_ROOM);
  const stamp = stamper(compose(placed[0]!.matrix, fromOwn));
  // A glyph's strokes take the colour that text is filled with.
  const inherited = { ...state, stroke: state.fill, strokeAlpha: state.fillAlpha, textMode: FILL };
  for (const { glyph, matrix } of placed) {
    const operators = font.charProcOperatorList?.[glyph.operatorListId ?? ""];
    if (!operators) continue;
    if (typeof state.fill !== "string") {
      surface.run({ ...surface, state: { ...inherited, matrix: compose(matrix, glyphSpace) } }, operators);
      continue;
    }
    const layer = new Layer();
    const own = { ...inherited, ...NO_EFFECTS, matrix: ownSpace, visible: view };
    const place = compose(matrix, fromOwn);
    surface.run({ ...surface, layer, state: own, view, fence: undefined, base: ownSpace, pt }, operators);
    const bounds = layer.bounds && transformBox(place, layer.bounds);
    if (!bounds || !visiblePart(surface, bounds)) continue;
    const markup = stamp.at(surface.defs.define("g", {}, layer.markup()), place);
    addMark(surface, { markup, style: attributes({ transform: stamp.transform }), bounds });
  }
}

export function showText(surface: Surface, items: (Glyph | number)[]): void {
  const { state, page } = surface;
  const font = page.object<Font | string>(state.font ?? "");
  // A font that failed to load is the text of its error.
  if (typeof font !== "object") return;
  const placed = layOut(surface, font, items);
  if (!placed[0] || !(meanScale(placed[0].matrix) > 0) || state.textMode === INVISIBLE) return;
  if (font.isType3Font) return drawType3(surface, font, placed);
  if (state.textMode === FILL && typeof state.fill === "string") return fillGlyphs(surface, font, placed);
  const outline = placed.flatMap(({ glyph, matrix }) =>
    transformOutline(matrix, glyphShape(page, font, glyph).outline),
  );
  const mode = state.textMode % CLIP;
  const both = mode === FILL_AND_STROKE;
  paintOutline(surface, outline, { fill: both || mode === FILL, stroke: both || mode === STROKE });
  if (state.textMode >= CLIP) state.textClip = [...(state.textClip ?? []), ...outline];
}
