import type { Drawn } from "../../cache/catalog.js";
import type { Drawing, Item } from "../../model/drawing.js";
import type { Priority } from "../../model/job.js";
import type { Rendition } from "../../model/rendition.js";
import { checkPage } from "../../model/rendition.js";
import type { TaskPool } from "../tasks/pool.js";
import { sheetOf } from "./sheet.js";
import { writeSvg } from "./svg/writer.js";

/** Writing this many glyphs and paths takes less time than sending them to another process. */
const SMALL = 300;

/** What is left of `budget` after the items; negative if they are more, or hold anything but outlines. */
function afterOutlines(items: Item[], budget: number): number {
  let left = budget;
  for (const item of items) {
    if (item.kind === "group") left = afterOutlines(item.items, left - 1);
    else if (item.kind === "text") left -= item.glyphs.length;
    else left -= item.kind === "path" ? 1 + item.d.length / 1000 : Infinity;
    if (left < 0) break;
  }
  return left;
}

/** The pages that a rendition shows. A PDF has them all, unless the request or the document names one. */
function pagesFor({ pages, page = 0 }: Drawn, rendition: Rendition): Drawing[] {
  if (rendition.format === "pdf" && rendition.page === undefined && page === 0) return pages;
  checkPage(rendition.page ?? page, pages.length);
  return [pages[rendition.page ?? page]!];
}

/** Makes a rendition: a label's SVG on the spot, and all else in a confined process. */
export async function render(
  drawn: Drawn,
  { rendition, key, priority }: { rendition: Rendition; key: string; priority: Priority },
  tasks: TaskPool,
): Promise<Uint8Array> {
  const pages = pagesFor(drawn, rendition);
  if (rendition.format === "svg" && afterOutlines(pages[0]!.items, SMALL) >= 0) {
    return Buffer.from(await writeSvg(sheetOf(pages[0]!, rendition), key));
  }
  return tasks.run("export", { pages, rendition, key }, { priority });
}
