/** A PDF page as SVG markup. `read/` gets the page's operators from pdf.js; the rest draws them. */
import type { Pdf } from "../../../model/drawing.js";
import { canvasOf } from "../../../model/drawing.js";
import { compose, contains, translation } from "../../../model/geometry.js";
import { clipPath } from "./clips.js";
import { fenceRound } from "./confine.js";
import { Defs } from "./defs.js";
import { run } from "./interpreter.js";
import { Layer } from "./layer.js";
import { element } from "./markup.js";
import { boxOutline } from "./outline.js";
import { pageImage } from "./page-image.js";
import { readPage } from "./read/page.js";
import type { Surface } from "./state.js";
import { initialState, MITER_LIMIT } from "./state.js";

/**
 * An SVG fragment with its own definitions, in pt from the corner of the item's box and clipped to
 * it. `idPrefix` starts every id. The root that it goes into must declare the xlink namespace.
 */
export async function pdfToSvg(item: Pdf, idPrefix: string): Promise<string> {
  // Where the fault is the file's, PDFium meets it too, and names it.
  const page = await readPage(item).catch(() => undefined);
  if (!page || page.incomplete) return pageImage(item, new Defs(idPrefix));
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
  // The layer goes first, since writing its last marks may define more.
  const content = layer.markup();
  return element("g", root, (await defs.markup()) + content);
}
