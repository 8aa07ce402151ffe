/** The package's examples, each rendered by this service when it scrolls into sight. */
import type { FigtexDocument } from "../client/index.js";
import { byId, element } from "./page.js";
import { showPicture } from "./pictures.js";
import { diagnosticsOf } from "./problems.js";
import { client, onNewKey } from "./service.js";

interface Example {
  name: string;
  document: FigtexDocument;
}

/** Browsers open six connections to a service; the editor must find one free. */
const AT_ONCE = 3;

const KINDS: Record<string, string> = { tex: "TeX", typst: "Typst", vegalite: "Vega-Lite", svg: "SVG" };

function kindOf(document: FigtexDocument): string {
  const type = typeof document === "object" && "type" in document ? document.type : "tex";
  return KINDS[type.toLowerCase().replace("document", "")] ?? type;
}

/** A section's heading tells the kind, so a name need not repeat it. */
function titleOf(name: string): string {
  const words = name.replace(/^(tex|typst|overlay|vega)-/, "").replaceAll("-", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export class Gallery {
  private readonly waiting: (() => Promise<void>)[] = [];
  private running = 0;
  private started = false;

  constructor(private readonly open: (document: FigtexDocument) => void) {
    onNewKey(() => this.started && void this.fill());
  }

  start(): void {
    if (!this.started) void this.fill();
  }

  private async fill(): Promise<void> {
    this.started = true;
    this.waiting.length = 0;
    try {
      const examples = (await (await fetch("assets/examples.json")).json()) as Example[];
      const kinds = new Map<string, Example[]>(["TeX", "Typst"].map((kind) => [kind, []]));
      for (const example of examples) {
        const kind = kindOf(example.document);
        kinds.set(kind, [...(kinds.get(kind) ?? []), example]);
      }
      const sections = [...kinds].flatMap(([kind, members]) => [
        element("h2", {}, kind),
        element("div", { className: "cards" }, ...members.map((example) => this.card(example))),
      ]);
      byId("gallery").replaceChildren(...sections);
    } catch {
      this.started = false;
      byId("gallery").replaceChildren("The examples cannot be loaded. Is the service still running?");
    }
  }

  private card({ name, document }: Example): HTMLElement {
    const frame = element("span", { className: "thumbnail", ariaBusy: "true" });
    const onclick = (): void => this.open(document);
    const card = element("button", { type: "button", className: "card", onclick }, frame, titleOf(name));
    card.dataset.example = name;
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      this.waiting.push(() => paint(frame, document));
      void this.work();
    });
    observer.observe(card);
    return card;
  }

  private async work(): Promise<void> {
    if (this.running === AT_ONCE) return;
    this.running++;
    while (this.waiting.length > 0) await this.waiting.shift()!();
    this.running--;
  }
}

async function paint(frame: HTMLElement, document: FigtexDocument): Promise<void> {
  try {
    const picture = await client().render(document);
    const image = element("img", { alt: "" });
    showPicture(image, picture);
    image.style.maxWidth = `${picture.width * 2}pt`;
    frame.append(image);
  } catch (error) {
    frame.append(diagnosticsOf(error)[0]!.message);
  }
  frame.ariaBusy = "false";
}
