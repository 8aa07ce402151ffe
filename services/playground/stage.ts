import type { Size } from "../../model/geometry.js";
import type { Picture } from "../client/index.js";
import { BLACK, isLight } from "./colors.js";
import { showPicture } from "./pictures.js";

/** The area in which a picture is shown, as large as fits. Its zoom, in px for each pt, is the CSS variable `--zoom`. */
export class Stage {
  readonly sheet: HTMLElement;
  private size: Size | undefined;

  constructor(
    readonly area: HTMLElement,
    private readonly mostZoom: number,
  ) {
    this.sheet = area.querySelector(".sheet")!;
    new ResizeObserver(() => this.fit()).observe(area);
  }

  show(picture: Picture, size: Size): void {
    showPicture(this.sheet.querySelector("img")!, picture);
    this.size = size;
    this.sheet.style.setProperty("--width", String(size.width));
    this.sheet.style.setProperty("--height", String(size.height));
    this.sheet.hidden = false;
    this.markStale(false);
    this.fit();
  }

  clear(): void {
    this.sheet.hidden = true;
  }

  /** The last good picture stays while the source has an error, but faded. */
  markStale(stale: boolean): void {
    this.area.classList.toggle("stale", stale);
  }

  /** Dark under a dark background, and under light ink that would not show on white. */
  setPaper({ color = BLACK, background }: { color?: string; background?: string }): void {
    this.area.classList.toggle("dark", background !== undefined || isLight(color));
  }

  private fit(): void {
    if (!this.size) return;
    const { paddingLeft, paddingRight, paddingTop, paddingBottom } = getComputedStyle(this.area);
    const width = this.area.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
    const height = this.area.clientHeight - parseFloat(paddingTop) - parseFloat(paddingBottom);
    const zoom = Math.min(this.mostZoom, width / this.size.width, height / this.size.height);
    if (zoom > 0) this.sheet.style.setProperty("--zoom", String(zoom));
  }
}
