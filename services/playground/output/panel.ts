/** The choice of format, density and colours, and the ways to take the picture away. */
import type { FigtexDocument, Rendition } from "../../client/index.js";
import { BLACK, DARK, WHITE } from "../colors.js";
import { byId, control } from "../page.js";
import { blobOf, save } from "../pictures.js";
import { client, hasKey, SERVICE_URL } from "../service.js";
import type { Subject } from "./snippets.js";
import { curlOf, imgOf, urlOf } from "./snippets.js";

interface Offer {
  document: FigtexDocument;
  /** Of the downloaded file, without its extension. */
  name: string;
  page?: number;
}

interface Listener {
  changed(): void;
  failed(error: unknown): void;
}

export class OutputPanel {
  private readonly form: HTMLFormElement;
  /** Asked at the moment of export, so that what leaves is never older than what was typed. */
  private source: (() => Offer) | undefined;

  constructor(
    place: HTMLElement,
    private readonly listener: Listener,
  ) {
    const template = byId<HTMLTemplateElement>("output-template").content;
    this.form = document.importNode(template, true).querySelector("form")!;
    place.replaceWith(this.form);
    this.form.onsubmit = (event) => event.preventDefault();
    this.form.oninput = ({ target }) => {
      if (target === this.field("dark")) this.swapInk();
      this.field("density").disabled = !this.isRaster();
      listener.changed();
    };
    this.field("density").disabled = true;
    this.field("download").onclick = () => this.act((subject, name) => this.download(subject, name));
    for (const [name, write] of Object.entries({ url: urlOf, curl: curlOf, img: imgOf }))
      this.field(name).onclick = () => this.act((subject) => this.copy(write(subject)));
  }

  /** With nothing that only repeats a default, so that URLs stay short. */
  rendition(): Rendition {
    const [color, density] = [this.field("color").value, this.field("density")];
    return {
      format: this.field("format").value as Rendition["format"],
      ...(this.isRaster() && { density: density.validity.valid ? density.valueAsNumber : 2 }),
      ...(color !== BLACK && { color }),
      ...(this.field("dark").checked && { background: DARK }),
    };
  }

  /** Says where to get what is exported, or that there is nothing. */
  offer(source: (() => Offer) | undefined): void {
    this.source = source;
    this.field("actions").disabled = !source;
    this.field("snippet").hidden = true;
    this.field("said").value = "";
  }

  private field(name: string): HTMLInputElement {
    return control(this.form, name);
  }

  private isRaster(): boolean {
    return !["svg", "pdf"].includes(this.field("format").value);
  }

  /** Black would vanish on the dark background, and white once it is gone. A colour of the user's own stays. */
  private swapInk(): void {
    const [from, to] = this.field("dark").checked ? [BLACK, WHITE] : [WHITE, BLACK];
    if (this.field("color").value === from) this.field("color").value = to;
  }

  private async act(action: (subject: Subject, name: string) => Promise<void>): Promise<void> {
    this.field("said").value = "Working…";
    try {
      const { document, name, page } = this.source!();
      const rendition = { ...this.rendition(), ...(page !== undefined && { page }) };
      const handle = await client().compile(document);
      // Callers without a key may be refused a picture that has not been made yet.
      if (hasKey()) await client().render({ hash: handle.hash }, rendition);
      await action({ service: SERVICE_URL, keyed: hasKey(), document, handle, rendition }, name);
    } catch (error) {
      this.field("said").value = "";
      this.listener.failed(error);
    }
  }

  private async download({ handle: { hash }, rendition }: Subject, name: string): Promise<void> {
    save(blobOf(await client().render({ hash }, rendition)), `${name}.${rendition.format}`);
    this.field("said").value = "";
  }

  private async copy(text: string): Promise<void> {
    const snippet = this.field("snippet");
    snippet.value = text;
    snippet.hidden = false;
    try {
      await navigator.clipboard.writeText(text);
      this.field("said").value = "Copied.";
    } catch {
      // A page served over plain HTTP has no clipboard.
      snippet.focus();
      snippet.select();
      this.field("said").value = "Selected: press Ctrl+C or ⌘C.";
    }
  }
}
