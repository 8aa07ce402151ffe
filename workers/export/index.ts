import type { Drawing } from "../../model/drawing.js";
import type { Rendition } from "../../model/rendition.js";
import type { TaskContext } from "../tasks/context.js";
import { sheetOf } from "./sheet.js";

export interface ExportInput {
  /** One, unless the format is PDF. */
  pages: Drawing[];
  rendition: Rendition;
  /** The rendition's key, from which an SVG takes ids that no other has. */
  key: string;
}

export async function exportPicture(
  { pages, rendition, key }: ExportInput,
  { settings }: TaskContext,
): Promise<Uint8Array> {
  const sheets = pages.map((page) => sheetOf(page, rendition));
  if (rendition.format === "svg")
    return Buffer.from(await (await import("./svg/writer.js")).writeSvg(sheets[0]!, key));
  if (rendition.format === "pdf") return (await import("./pdf/writer.js")).writePdf(sheets, settings);
  return (await import("./raster/encode.js")).writeRaster(sheets[0]!, rendition, settings);
}
