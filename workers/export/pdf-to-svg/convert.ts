import type { Pdf } from "../../../model/drawing.js";
import { canvasOf } from "../../../model/drawing.js";
import { compose, contains, translation } from "../../../model/geometry.js";
import { Problem } from "../../../model/problem.js";
import { clipPath } from "./clips.js";
import { fenceRound } from "./confine.js";
import { Defs } from "./defs.js";
import { run } from "./interpreter.js";
import { Layer } from "./layer.js";
import { element } from "./markup.js";
import { boxOutline } from "./outline.js";
import type { Renderer } from "./page-image.js";
import { pageImage } from "./page-image.js";
import { readPage } from "./read/page.js";
import type { Surface } from "./state.js";
import { initialState, MITER_LIMIT } from "./state.js";

export interface SvgOptions {
  /** Starts every id. */
  idPrefix: string;
  /** What black becomes: `#rrggbb`, `#rrggbbaa` or `currentColor`. */
  ink: string;
  /** Draws a page that pdf.js cannot read in full. Without it, such a page is refused. */
  render?: Renderer;
}

export async function convert(item: Pdf, { idPrefix, ink, render }: SvgOptions): Promise<string> {
  const page = await readPage(item).catch((cause: unknown) => ({ incomplete: true as const, cause }));
  if (page.incomplete || "cause" in page) {
    if (render) return pageImage(item, new Defs(idPrefix), render);
    const hint = "Ask for PNG or PDF, or export the PDF again.";
    throw new Problem(
      "invalid_document",
      "Part of the PDF cannot be converted to SVG.",
      { hint },
      "cause" in page ? page.cause : undefined,
    );
  }
  const view = canvasOf(item.box);
  const base = compose(translation(-item.box.x, -item.box.y), page.matrix);
  const [defs, layer] = [new Defs(idPrefix), new Layer()];
  const surface: Surface = {
    page,
    defs,
    layer,
    state: initialState(base, view),
    view,
    fence: fenceRound(view),
    base,
    ink,
    pt: 1,
    run,
  };
  run(surface, page.operators);
  if (!layer.bounds) return "";
  const root = {
    "clip-path": !contains(view, layer.bounds) && clipPath(surface, boxOutline(view)),
    "stroke-miterlimit": MITER_LIMIT,
    style: layer.blends && "isolation:isolate",
  };
  const content = layer.markup();
  return element("g", root, (await defs.markup()) + content);
}
