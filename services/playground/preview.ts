/** The picture beside the editor, with its size and baseline. */
import type { Handle, Rendition } from "../client/index.js";
import { byId, offerPages } from "./page.js";
import { client } from "./service.js";
import { Stage } from "./stage.js";

const pt = (length: number): string => `${Number(length.toFixed(2))} pt`;

export class Preview {
  readonly stage = new Stage(byId("preview"), 5);
  private readonly pages = byId<HTMLSelectElement>("page");
  /** The page that was picked, as against the document's own. */
  private picked: number | undefined;

  constructor(onPage: () => void) {
    const guides = byId<HTMLInputElement>("guides");
    guides.onchange = () => this.stage.area.classList.toggle("plain", !guides.checked);
    this.pages.onchange = () => {
      this.picked = this.pages.selectedIndex;
      onPage();
    };
  }

  /** Shows a document as it would be exported, and gives the page if one was picked. */
  async show(handle: Handle, rendition: Rendition, signal: AbortSignal): Promise<{ page?: number }> {
    if (this.picked !== undefined && this.picked >= handle.pages) this.picked = undefined;
    const page = handle.pages > 1 && this.picked !== undefined ? { page: this.picked } : {};
    const format = rendition.format === "pdf" ? "svg" : rendition.format;
    const picture = await client().render({ hash: handle.hash }, { ...rendition, ...page, format, signal });
    const { width, height } = picture;
    const shown = page.page ?? handle.page ?? 0;
    const depth = shown === (handle.page ?? 0) ? handle.depth : 0;
    const { sheet } = this.stage;
    this.stage.show(picture, picture);
    sheet.style.setProperty("--depth", String(depth));
    sheet.classList.toggle("raster", format !== "svg");
    sheet.querySelector(".width")!.textContent = pt(width);
    sheet.querySelector(".height")!.textContent = pt(height);
    sheet.querySelector<HTMLElement>(".baseline")!.hidden = depth === 0;
    offerPages(this.pages, handle.pages, shown);
    const { density } = rendition;
    const pixels = density && [width, height].map((length) => Math.ceil(length * density - 1e-7)).join(" × ");
    byId("facts").textContent = [
      `${Number(width.toFixed(2))} × ${pt(height)}`,
      depth !== 0 && `depth ${pt(depth)}`,
      pixels && `${pixels} px`,
      handle.engine,
    ]
      .filter(Boolean)
      .join(" · ");
    return page;
  }

  clear(): void {
    this.stage.clear();
    offerPages(this.pages, 0, 0);
    byId("facts").textContent = "";
  }
}
