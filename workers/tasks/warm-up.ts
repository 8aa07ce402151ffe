import { normaliseRendition } from "../../model/rendition.js";
import { runTypst } from "../engines/typst/compiler.js";
import { exportPicture } from "../export/index.js";
import { pdfPages } from "../pdf/pages.js";
import type { TaskContext } from "./context.js";

/** Takes a small PDF through the exporters and loads Figure, so that the first request finds them loaded. */
export async function warmUp(_: undefined, context: TaskContext): Promise<void> {
  const { compiler, document } = runTypst(
    { main: "main.typ", files: { "main.typ": "$x$" } },
    context.settings,
  );
  const pages = await pdfPages({ data: compiler.pdf(document!), crop: true }, context);
  await import("../figure/index.js");
  for (const format of ["png", "svg", "pdf"]) {
    await exportPicture({ pages, rendition: normaliseRendition({ format }), key: "0" }, context);
  }
}
