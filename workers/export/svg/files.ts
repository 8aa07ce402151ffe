import { toBase64 } from "../../../model/bytes.js";
import type { Image, Pdf, Svg } from "../../../model/drawing.js";
import { BLACK } from "../../../model/drawing.js";
import { round } from "../../../model/geometry.js";

export type FileItem = Image | Pdf | Svg;

/** The markup of an image, a PDF page or an SVG, with the opaque colour `ink` for its black. */
export async function fileMarkup(item: FileItem, ink: string, idPrefix: string): Promise<string> {
  if (item.kind === "svg") return (await import("../../svg/inline.js")).inlineSvg(item, { idPrefix, ink });
  if (item.kind === "pdf") {
    const { pdfToSvg } = await import("../pdf-to-svg/index.js");
    // The PDF is recoloured as for the other formats, so that all agree on what its black is.
    const data =
      ink === BLACK ? item.data : await (await import("../../pdf/recolor.js")).recoloredData(item, ink);
    return pdfToSvg({ ...item, data }, idPrefix);
  }
  const size = `width="${round(item.width, 4)}" height="${round(item.height, 4)}" preserveAspectRatio="none"`;
  const hard = item.pixelated ? ' image-rendering="optimizeSpeed" style="image-rendering:pixelated"' : "";
  return `<image ${size}${hard} xlink:href="data:image/${item.format};base64,${toBase64(item.data)}"/>`;
}
