/** The figure under the labels: opening a file, and showing it with its text replaced or not. */
import type { Diagnostic, Handle, Overlay, Rendition } from "../../client/index.js";
import { Latest, TYPING_MS } from "../latest.js";
import { byId, element, offerPages } from "../page.js";
import { diagnosticsOf } from "../problems.js";
import { client } from "../service.js";
import { Stage } from "../stage.js";

interface Listener {
  colors(): Pick<Rendition, "color" | "background">;
  /** The figure, or what is wrong with it, has changed. */
  changed(): void;
}

export class Figure {
  readonly stage = new Stage(byId("board"), 4);
  /** Covers the base, which is less than the canvas where replaced text sticks out. */
  readonly layer = this.stage.sheet.appendChild(element("div", { className: "layer" }));
  private readonly latest = new Latest(this.stage.area);
  private readonly pages = byId<HTMLSelectElement>("base-page");
  private readonly replacing = byId<HTMLSelectElement>("replace-text");
  /** The file that is wanted, which may yet turn out not to open. */
  private wanted: { file: File; page: number } | undefined;
  shown: { file: File; page: number; base: Handle } | undefined;
  diagnostics: Diagnostic[] = [];

  constructor(private readonly listener: Listener) {
    this.pages.onchange = () => this.open(this.shown!.file, this.pages.selectedIndex);
    this.replacing.onchange = () => this.refresh();
  }

  open(file: File, page = 0): void {
    this.wanted = { file, page };
    this.refresh(0);
  }

  /** The overlay without its labels. */
  overlay(base: Handle = this.shown!.base): Overlay {
    const choice = base.type === "SVGDocument" && this.replacing.value;
    return {
      type: "Overlay",
      base: { hash: base.hash },
      ...(choice && { replace_text: choice === "all" ? choice : true }),
    };
  }

  refresh(delayMs: number = TYPING_MS): void {
    const failed = (error: unknown): void => {
      // A file that cannot be opened does not cost the user the one that they were working on.
      if (this.shown) this.wanted = undefined;
      this.finish(diagnosticsOf(error));
    };
    if (this.wanted ?? this.shown) this.latest.run((signal) => this.show(signal), failed, delayMs);
  }

  private async show(signal: AbortSignal): Promise<void> {
    const { file, page } = (this.wanted ?? this.shown)!;
    const fields = page > 0 ? { page } : {};
    const base = this.wanted ? await client().compile(file, { fields, signal }) : this.shown!.base;
    // Where its text cannot be replaced, the figure is still shown, with the reason.
    const whole = await client()
      .compile(this.overlay(base), { signal })
      .catch((error: unknown): Handle => ({ ...base, warnings: diagnosticsOf(error) }));
    const colors = this.listener.colors();
    // PDF is drawn most faithfully as pixels.
    const side = whole.width > whole.height ? { width: 2000 } : { height: 2000 };
    const format = /^(PDF|EPS)/.test(base.type) ? ({ format: "png", ...side } as const) : {};
    this.stage.show(await client().render({ hash: whole.hash }, { ...colors, ...format, signal }), whole);
    this.stage.setPaper(colors);
    const [left = 0, top = 0] = whole.origin ?? [];
    for (const [name, pt] of Object.entries({ left, top, width: base.width, height: base.height }))
      this.layer.style.setProperty(name, `calc(${pt}px * var(--zoom))`);
    this.shown = { file, page, base };
    this.wanted = undefined;
    this.replacing.disabled = base.type !== "SVGDocument";
    this.replacing.title = this.replacing.disabled ? "Only an SVG's text can be replaced." : "";
    offerPages(this.pages, base.pages, page);
    this.finish(whole.warnings);
  }

  private finish(diagnostics: Diagnostic[]): void {
    this.diagnostics = diagnostics;
    this.listener.changed();
  }
}
