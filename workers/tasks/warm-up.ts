import { normalise } from "../../model/documents/index.js";
import type { TypstDocument } from "../../model/documents/typst.js";
import { normaliseRendition } from "../../model/rendition.js";
import { compileTypst } from "../engines/typst/index.js";
import { exportPicture } from "../export/index.js";
import type { TaskContext } from "./context.js";

/** Letters, digits and common signs, whose outlines are then ready. A shape sends the second through PDF. */
const LABEL =
  "The quick brown fox jumps over a lazy dog (0123456789) $sum_(i=1)^n sqrt(x_i) / (2 pi) + a^2 - b$";
const PICTURE = "A $f(x)$ #box(circle(radius: 4pt))";

const ROUNDS = 4;

/** Takes small documents through the engine and the exporters, so that the first request finds them ready. */
export async function warmUp(_: undefined, context: TaskContext): Promise<void> {
  const { limits } = context.settings;
  const environment = {
    limits,
    engines: new Set([]),
    templates: { tex: {}, typst: {} },
    defaultEngine: "auto" as const,
  };
  for (let round = 0; round < ROUNDS; round++) {
    for (const contents of [LABEL, PICTURE]) {
      const document = normalise({ type: "typst", contents }, environment).document as TypstDocument;
      const { pages } = await compileTypst({ document, files: {} }, context);
      for (const format of round === 0 ? ["png", "svg", "pdf"] : ["svg"]) {
        await exportPicture({ pages, rendition: normaliseRendition({ format }), key: "0" }, context);
      }
    }
  }
  await Promise.all([import("../figure/index.js"), import("../engines/tex/sheet/index.js")]);
}
