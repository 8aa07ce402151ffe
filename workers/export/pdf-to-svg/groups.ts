/** Transparency groups, soft masks and transfer functions. */
import { BLACK } from "../../../model/drawing.js";
import type { Matrix } from "../../../model/geometry.js";
import { compose, grow, IDENTITY } from "../../../model/geometry.js";
import { clipToBox, filterOf, maskOf } from "./clips.js";
import type { Reference } from "./layer.js";
import { Layer, once } from "./layer.js";
import { element, numeral, rect } from "./markup.js";
import { rectBox } from "./outline.js";
import type { Operators } from "./read/page.js";
import type { Surface } from "./state.js";
import { initialState, NO_EFFECTS } from "./state.js";

export interface Group {
  matrix: Matrix | null;
  bbox: Float32Array | null;
  isolated: boolean;
  smask?: { subtype: string; backdrop?: string; transferMap?: Uint8Array } | null;
}

/** A transfer table that takes every value to white. */
const TO_WHITE = Uint8Array.of(255, 255);

function drawContent(inner: Surface, { matrix, bbox }: Group, operators: Operators): void {
  const outer = inner.state.matrix;
  inner.state.matrix = compose(outer, matrix ?? IDENTITY);
  if (bbox) clipToBox(inner, rectBox(bbox));
  // The form that the operators begin with applies the matrix again.
  inner.state.matrix = outer;
  inner.run(inner, operators);
}

export function drawGroup(surface: Surface, group: Group, operators: Operators): void {
  const { state } = surface;
  const opacity = state.fillAlpha < 1 && state.fillAlpha;
  const plain = opacity === false && !state.mask && !state.blend;
  if (plain && !group.isolated)
    return drawContent({ ...surface, state: { ...state, strokeAlpha: 1 } }, group, operators);
  const layer = new Layer();
  const inside = { ...state, ...NO_EFFECTS, fillAlpha: 1, strokeAlpha: 1 };
  drawContent({ ...surface, layer, state: inside }, group, operators);
  if (!layer.bounds) return;
  const markup = element("g", { opacity, style: layer.blends && "isolation:isolate" }, layer.markup());
  surface.layer.add({ markup, bounds: layer.bounds }, state);
}

/** A filter that maps channels through tables of bytes, unless all leave them as they are. */
export function transferFilter(
  surface: Surface,
  tables: Partial<Record<"R" | "G" | "B" | "A", Uint8Array | null>>,
): Reference | undefined {
  const functions = Object.entries(tables)
    .filter(([, table]) => table?.some((value, i) => Math.abs(value - i) > 1))
    .map(([channel, table]) => {
      const tableValues = Array.from(table!, (value) => numeral(value / 255)).join(" ");
      return element(`feFunc${channel}`, { type: "table", tableValues });
    });
  if (functions.length === 0) return undefined;
  return once(() => filterOf(surface, surface.view, element("feComponentTransfer", {}, functions.join(""))));
}

export function softMask(surface: Surface, group: Group, operators: Operators): Reference {
  const { subtype, backdrop = BLACK, transferMap: map } = group.smask!;
  const { view } = surface;
  const state = initialState(surface.state.matrix, view);
  return once(() => {
    const layer = new Layer();
    drawContent({ ...surface, layer, state, uncolored: false }, group, operators);
    const alpha = subtype === "Alpha";
    // Few viewers know alpha masks, but the luminosity of a white group is its alpha.
    const grey = alpha ? TO_WHITE : map;
    const filter = transferFilter(surface, { R: grey, G: grey, B: grey, A: alpha ? map : null });
    // Outside the group, the mask has the backdrop's value, which a transfer function may change.
    const behind = rect(grow(view, 1), { fill: backdrop, "fill-opacity": alpha && 0 });
    const content = (filter || backdrop !== BLACK || !layer.bounds ? behind : "") + layer.markup();
    const filtered = filter ? element("g", { filter: filter() }, content) : content;
    return maskOf(surface, view, filtered);
  });
}
