import { PDFHexString, PDFName } from "@cantoo/pdf-lib";
import type { Matrix } from "../../../model/geometry.js";
import { round, roundUp } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { savePlain } from "../../pdf/streams.js";
import type { Sheet } from "../sheet.js";
import { withBackground } from "../sheet.js";
import { concat, ContentWriter } from "./content.js";
import { PdfFile } from "./file.js";

const TITLE_CHARACTERS = 200;

/** Sheets as the pages of a vector PDF. */
export async function writePdf(sheets: Sheet[], settings: WorkerSettings): Promise<Uint8Array> {
  const file = await PdfFile.create();
  const { context, document } = file;
  const writer = new ContentWriter(file, settings);
  for (const sheet of sheets) {
    const [width, height] = [round(sheet.width, 4), roundUp(sheet.height, 4)];
    const matrix: Matrix = [1, 0, 0, -1, 0, height];
    const content = `${concat(matrix)}\n${await writer.items(withBackground(sheet), { matrix, ink: sheet.ink })}`;
    const { node } = document.addPage([width, height]);
    node.set(PDFName.of("Contents"), file.addStream(content));
    node.set(PDFName.of("Resources"), file.add(file.resourcesOf(content)));
    for (const { box, uri } of writer.links.splice(0)) {
      const Rect = [box.x, box.y, box.x + box.width, box.y + box.height];
      node.addAnnot(
        file.add({ Type: "Annot", Subtype: "Link", Rect, Border: [0, 0, 0], A: { S: "URI", URI: uri } }),
      );
    }
  }
  writer.fonts.embed();
  const title = PDFHexString.fromText(sheets[0]!.alt.slice(0, TITLE_CHARACTERS));
  context.trailerInfo.Info = file.add({ Title: title, Producer: PDFHexString.fromText("figtex") });
  return savePlain(document);
}
