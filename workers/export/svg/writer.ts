/** A sheet as SVG: self-contained, with no scripts, classes or style sheets, and ids of its own. */
import { splitAlpha, unpackColor } from "../../../model/color.js";
import type { Color, Group, Item, Paint, Path, Stamps, Text } from "../../../model/drawing.js";
import { INK, stampMatrix } from "../../../model/drawing.js";
import { round } from "../../../model/geometry.js";
import { escapeXml } from "../../xml.js";
import type { Sheet } from "../sheet.js";
import { holdsFiles, withBackground } from "../sheet.js";
import type { FileItem } from "./files.js";
import { fileMarkup } from "./files.js";
import { factor, transformValue } from "./syntax.js";

/** The ink inside a symbol, which each of its copies sets. */
const INHERITED = "currentColor";

const ALT_CHARACTERS = 1000;

function paintAttributes(name: "fill" | "stroke", paint: Paint, ink: Color): string {
  if (paint === INK && ink === INHERITED) return ` ${name}="${INHERITED}"`;
  const [color, alpha] = splitAlpha(paint === INK ? ink : paint);
  // In a symbol, a colour of its own must not take the opacity of the copy's ink.
  return ` ${name}="${color}"${alpha < 1 || ink === INHERITED ? ` ${name}-opacity="${round(alpha)}"` : ""}`;
}

function pathElement({ d, fill, evenOdd, stroke }: Path, ink: Color): string {
  let attributes = fill ? paintAttributes("fill", fill, ink) : ' fill="none"';
  if (evenOdd) attributes += ' fill-rule="evenodd"';
  if (stroke) {
    const { paint, width, cap = "butt", join = "miter", miterLimit = 4, dash } = stroke;
    attributes += `${paintAttributes("stroke", paint, ink)} stroke-width="${factor(width)}"`;
    if (cap !== "butt") attributes += ` stroke-linecap="${cap}"`;
    if (join !== "miter") attributes += ` stroke-linejoin="${join}"`;
    if (miterLimit !== 4) attributes += ` stroke-miterlimit="${miterLimit}"`;
    if (dash?.length) attributes += ` stroke-dasharray="${dash.map(factor).join(" ")}"`;
  }
  return `<path d="${escapeXml(d)}"${attributes}/>`;
}

class SvgWriter {
  readonly definitions: string[] = [];
  private readonly glyphs = new Map<string, string>();
  private readonly clips = new Map<string, string>();
  /** The id of each file and symbol, by its ink. */
  private readonly shared = new Map<object, Map<Color, string>>();
  private ids = 0;

  constructor(private readonly prefix: string) {}

  async items(items: Item[], ink: Color): Promise<string> {
    let markup = "";
    for (const item of items) {
      if (item.kind === "text") markup += this.text(item, ink);
      else if (item.kind === "path") markup += pathElement(item, ink);
      else if (item.kind === "group") markup += await this.group(item, ink);
      else markup += await (item.kind === "stamps" ? this.stamps(item, ink) : this.file(item, ink));
    }
    return markup;
  }

  private newId(): string {
    return `${this.prefix}${(this.ids++).toString(36)}`;
  }

  private define<Key>(table: Map<Key, string>, key: Key, element: (id: string) => string): string {
    let id = table.get(key);
    if (id === undefined) {
      table.set(key, (id = this.newId()));
      this.definitions.push(element(id));
    }
    return id;
  }

  private idsOf(thing: object): Map<Color, string> {
    const ids = this.shared.get(thing) ?? new Map<Color, string>();
    this.shared.set(thing, ids);
    return ids;
  }

  private text({ glyphs, at, size, fill }: Text, ink: Color): string {
    const unit = size / 1000;
    const [x = 0, y = 0] = at;
    const uses = glyphs.map(({ d }, index) => {
      if (d === "") return "";
      const id = this.define(this.glyphs, d, (name) => `<path id="${name}" d="${escapeXml(d)}"/>`);
      const [dx, dy] = [round((at[2 * index]! - x) / unit, 1), round((y - at[2 * index + 1]!) / unit, 1)];
      return `<use xlink:href="#${id}"${dx ? ` x="${dx}"` : ""}${dy ? ` y="${dy}"` : ""}/>`;
    });
    const transform = transformValue([unit, 0, 0, -unit, x, y]);
    return `<g transform="${transform}"${paintAttributes("fill", fill, ink)}>${uses.join("")}</g>`;
  }

  private async group({ items, transform, clip, opacity = 1, ink: own }: Group, ink: Color): Promise<string> {
    // An unseen group is there for the text that a PDF lets its reader select.
    if (opacity === 0) return "";
    let attributes = transform ? ` transform="${transformValue(transform)}"` : "";
    if (clip !== undefined) {
      const id = this.define(
        this.clips,
        clip,
        (name) => `<clipPath id="${name}"><path d="${escapeXml(clip)}"/></clipPath>`,
      );
      attributes += ` clip-path="url(#${id})"`;
    }
    if (opacity < 1) attributes += ` opacity="${round(opacity)}"`;
    if (own && ink === INHERITED) attributes += ' fill-opacity="1" stroke-opacity="1"';
    const inner = await this.items(items, own ?? ink);
    return attributes ? `<g${attributes}>${inner}</g>` : inner;
  }

  /** A file stands where it is first drawn, and is reused from there. */
  private async file(item: FileItem, ink: Color): Promise<string> {
    const ids = this.idsOf(item);
    const [color, alpha] = item.kind === "image" ? ["", 1] : splitAlpha(ink);
    const known = ids.get(color + alpha);
    if (known) return `<use xlink:href="#${known}"/>`;
    const id = this.newId();
    ids.set(color + alpha, id);
    return `<g id="${id}"${alpha < 1 ? ` opacity="${round(alpha)}"` : ""}>${await fileMarkup(item, color, `${id}-`)}</g>`;
  }

  private async symbol(items: Item[], ink: Color): Promise<string> {
    const markup = this.idsOf(items).has(ink) ? "" : await this.items(items, ink);
    return this.define(this.idsOf(items), ink, (id) => `<g id="${id}">${markup}</g>`);
  }

  private async stamps(stamps: Stamps, ink: Color): Promise<string> {
    const { symbol, x, y, scale, rotation, ink: inks } = stamps;
    // A file's black cannot be inherited, so a symbol that holds one is defined for each colour.
    const perColor = inks && holdsFiles(symbol);
    let id = perColor ? "" : await this.symbol(symbol, inks ? INHERITED : ink);
    const uses: string[] = [];
    for (let index = 0; index < x.length; index++) {
      let attributes =
        scale || rotation
          ? ` transform="${transformValue(stampMatrix(stamps, index))}"`
          : ` x="${round(x[index]!)}" y="${round(y[index]!)}"`;
      if (perColor) id = await this.symbol(symbol, unpackColor(inks[index]!));
      else if (inks) {
        const [color, alpha] = splitAlpha(unpackColor(inks[index]!));
        attributes += ` color="${color}"`;
        if (alpha < 1) attributes += ` fill-opacity="${round(alpha)}" stroke-opacity="${round(alpha)}"`;
      }
      uses.push(`<use xlink:href="#${id}"${attributes}/>`);
    }
    return uses.join("");
  }
}

/** `key` is hex digits that no other picture has. Sixty bits of it start every id. */
export async function writeSvg(sheet: Sheet, key: string): Promise<string> {
  const writer = new SvgWriter(`f${BigInt(`0x${key.slice(0, 15)}`).toString(36)}-`);
  const body = await writer.items(withBackground(sheet), sheet.ink);
  const [width, height] = [round(sheet.width, 4), round(sheet.height, 4)];
  // On one line, since a blank line would end the picture where it is inlined in Markdown.
  const alt = escapeXml(sheet.alt.slice(0, ALT_CHARACTERS).trim() || "Empty label").replace(/[\t\n\r]/g, " ");
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"',
    ` width="${width}pt" height="${height}pt" viewBox="0 0 ${width} ${height}"`,
    // Inlined in a line of HTML, it stands on that line's baseline.
    sheet.depth ? ` style="vertical-align:${round(-sheet.depth)}pt"` : "",
    ` role="img" aria-label="${alt}"><title>${alt}</title>`,
    writer.definitions.length > 0 ? `<defs>${writer.definitions.join("")}</defs>` : "",
    `${body}</svg>\n`,
  ].join("");
}
