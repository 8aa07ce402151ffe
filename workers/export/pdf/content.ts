/** Items as the operators of a content stream, in a space whose y runs down. */
import { splitAlpha, unpackColor } from "../../../model/color.js";
import type {
  Color,
  Group,
  Image,
  Item,
  Paint,
  Path,
  Pdf,
  Stamps,
  Svg,
  Text,
} from "../../../model/drawing.js";
import { BLACK, canvasOf, INK, stampMatrix } from "../../../model/drawing.js";
import type { Box, Matrix } from "../../../model/geometry.js";
import { compose, grow, IDENTITY, NOISE, transformBox } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { looseBounds } from "../../ink/outlines.js";
import { rgbOperands } from "../../pdf/recolor.js";
import { curvesOf } from "../curves.js";
import type { Pen } from "../pen.js";
import { penInside } from "../pen.js";
import { PerInk } from "../per-ink.js";
import { holdsFiles, resolve } from "../sheet.js";
import type { PdfFile } from "./file.js";
import { Fonts } from "./fonts.js";
import { embedImage } from "./images.js";
import type { Link, PlacedPage } from "./pages.js";
import { PageEmbedder } from "./pages.js";

/** The ink inside a symbol, which each of its copies sets. */
const INHERITED = "inherited";

/** Keeps a baseline on the page's bottom edge inside the page, whatever the rounding. */
const LIFT = 10 * NOISE;

const OPERATORS = { M: "m", L: "l", C: "c", Z: "h" };
const CAPS = { butt: 0, round: 1, square: 2 };
const JOINS = { miter: 0, round: 1, bevel: 2 };

/** PDF has no exponents. */
function number(value: number, decimals = 4): string {
  const text = String(Math.round(value * 10 ** decimals) / 10 ** decimals);
  return text.includes("e") ? Math.max(-1e9, Math.min(1e9, value)).toFixed(decimals) : text;
}

export function concat(matrix: Matrix): string {
  return `${matrix.map((value, index) => number(value, index < 4 ? 8 : 6)).join(" ")} cm`;
}

function pathOperators(d: string): string {
  return curvesOf(d)
    .map(([command, ...coordinates]) =>
      [...coordinates.map((value) => number(value)), OPERATORS[command]].join(" "),
    )
    .join("\n");
}

export class ContentWriter {
  readonly fonts: Fonts;
  /** The links met since the list was last emptied, in the page's coordinates. */
  readonly links: Link[] = [];
  private readonly embedder: PageEmbedder;
  private readonly states = new Map<string, string>();
  /** The names of forms and images among the resources. */
  private readonly symbols = new PerInk<Omit<PlacedPage, "matrix">>();
  private readonly images = new Map<Uint8Array, string>();
  private readonly pages = new PerInk<PlacedPage>();

  constructor(
    private readonly file: PdfFile,
    private readonly settings: WorkerSettings,
  ) {
    this.fonts = new Fonts(file);
    this.embedder = new PageEmbedder(file);
  }

  async items(items: Item[], pen: Pen): Promise<string> {
    const parts: string[] = [];
    for (const item of items) {
      if (item.kind === "path") parts.push(this.path(item, pen.ink));
      else if (item.kind === "text") parts.push(this.text(item, pen.ink));
      else if (item.kind === "group") parts.push(await this.group(item, pen));
      else if (item.kind === "stamps") parts.push(await this.stamps(item, pen));
      else parts.push(await (item.kind === "image" ? this.image(item, pen.ink) : this.page(item, pen)));
    }
    return parts.map((part) => `q ${part} Q\n`).join("");
  }

  private opacity(key: "ca" | "CA", alpha: number): string {
    const name =
      this.states.get(key + alpha) ?? this.file.addResource("ExtGState", this.file.add({ [key]: alpha }));
    this.states.set(key + alpha, name);
    return `${name} gs `;
  }

  private paint(use: "fill" | "stroke", paint: Paint, ink: Color): string {
    if (paint === INK && ink === INHERITED) return "";
    const [color, alpha] = splitAlpha(resolve(paint, ink));
    // In a symbol, a colour of its own must not take the opacity of the copy's ink.
    const state = alpha < 1 || ink === INHERITED ? this.opacity(use === "fill" ? "ca" : "CA", alpha) : "";
    // Black as a grey prints with black ink alone.
    const [operands, operator] = color === BLACK ? ["0", "g"] : [rgbOperands(color), "rg"];
    return `${state}${operands} ${use === "fill" ? operator : operator.toUpperCase()} `;
  }

  private path({ d, fill, evenOdd, stroke }: Path, ink: Color): string {
    const outline = pathOperators(d);
    if (outline === "") return "";
    const filled = fill ? `${this.paint("fill", fill, ink)}${outline} ${evenOdd ? "f*" : "f"}\n` : "";
    if (!stroke || stroke.width <= 0) return filled;
    const { paint, width, cap = "butt", join = "miter", miterLimit = 4, dash = [] } = stroke;
    const style = `${number(width, 6)} w ${CAPS[cap]} J ${JOINS[join]} j ${miterLimit} M [${dash.map((gap) => number(gap)).join(" ")}] 0 d`;
    return `${filled}${this.paint("stroke", paint, ink)}${style} ${outline} S`;
  }

  private text({ glyphs, at, size, fill }: Text, ink: Color): string {
    let font = "";
    const shown = glyphs.map((glyph, index) => {
      const { resource, code } = this.fonts.codeOf(glyph);
      const change = resource === font ? "" : `${resource} ${number(size, 6)} Tf `;
      font = resource;
      return `${change}1 0 0 -1 ${number(at[2 * index]!)} ${number(at[2 * index + 1]! - LIFT, 6)} Tm <${code}> Tj`;
    });
    return `${this.paint("fill", fill, ink)}BT ${shown.join("\n")} ET`;
  }

  private async group(group: Group, outer: Pen): Promise<string> {
    const { items, transform, clip, opacity = 1, ink } = group;
    const start = [
      transform ? concat(transform) : "",
      clip === undefined ? "" : `${pathOperators(clip) || "0 0 0 0 re"} W n`,
      ink && outer.ink === INHERITED ? this.opacity("ca", 1) + this.opacity("CA", 1) : "",
    ].join(" ");
    const inner = await this.items(items, penInside(group, outer));
    const bounds = opacity < 1 && looseBounds(items);
    return `${start}\n${bounds ? this.translucent(inner, bounds, opacity) : inner}`;
  }

  private translucent(content: string, bounds: Box, opacity: number): string {
    const form = this.file.addForm(content, grow(bounds, 1), { Group: { S: "Transparency", I: true } });
    return `${this.opacity("ca", opacity)}${this.opacity("CA", opacity)}${form} Do`;
  }

  private async stamps(stamps: Stamps, pen: Pen): Promise<string> {
    const { symbol, bounds, ink: inks } = stamps;
    const formIn = (ink: Color): Promise<Omit<PlacedPage, "matrix">> =>
      this.symbols.once(symbol, ink, async () => {
        const before = this.links.length;
        const content = await this.items(symbol, { matrix: IDENTITY, ink });
        return { form: this.file.addForm(content, grow(bounds, 1)), links: this.links.splice(before) };
      });
    // A file's black cannot be inherited, so a symbol that holds one is a form for each colour.
    const perColor = inks && holdsFiles(symbol);
    const shared = perColor ? undefined : await formIn(inks ? INHERITED : pen.ink);
    const copies: string[] = [];
    for (let index = 0; index < stamps.x.length; index++) {
      const color = inks && unpackColor(inks[index]!);
      const paint =
        color && !perColor ? this.paint("fill", color, BLACK) + this.paint("stroke", color, BLACK) : "";
      const { form, links } = shared ?? (await formIn(color!));
      const matrix = stampMatrix(stamps, index);
      if (links.length > 0) this.addLinks(links, compose(pen.matrix, matrix));
      copies.push(`q ${paint}${concat(matrix)} ${form} Do Q`);
    }
    return copies.join("\n");
  }

  private addLinks(links: Link[], matrix: Matrix): void {
    for (const link of links) this.links.push({ ...link, box: transformBox(matrix, link.box) });
  }

  private async image(image: Image, ink: Color): Promise<string> {
    const name =
      this.images.get(image.data) ?? this.file.addResource("XObject", await embedImage(this.file, image));
    this.images.set(image.data, name);
    const opaque = ink === INHERITED ? this.opacity("ca", 1) : "";
    return `${opaque}${concat([image.width, 0, 0, -image.height, 0, image.height])} ${name} Do`;
  }

  private async page(item: Pdf | Svg, pen: Pen): Promise<string> {
    const [ink, alpha] = splitAlpha(pen.ink);
    const { form, matrix, links } = await this.pages.once(item, ink, () => this.embed(item, ink));
    this.addLinks(links, pen.matrix);
    const content = `${concat(matrix)} ${form} Do`;
    return alpha < 1
      ? this.translucent(content, canvasOf(item.kind === "pdf" ? item.box : item), alpha)
      : content;
  }

  private async embed(item: Pdf | Svg, ink: Color): Promise<PlacedPage> {
    if (item.kind === "pdf") return this.embedder.embed(item, ink);
    const data = await (await import("../../svg/to-pdf.js")).svgToPdf(item, ink, this.settings);
    return this.embedder.embed({ kind: "pdf", data, page: 0, box: canvasOf(item) }, BLACK);
  }
}
