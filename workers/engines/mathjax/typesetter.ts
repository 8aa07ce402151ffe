/** One document's MathJax. Each has its own, since definitions last as long as it does. */
import type { LiteDocument } from "mathjax-full/js/adaptors/lite/Document.js";
import type { LiteElement } from "mathjax-full/js/adaptors/lite/Element.js";
import type { LiteText } from "mathjax-full/js/adaptors/lite/Text.js";
import { liteAdaptor } from "mathjax-full/js/adaptors/liteAdaptor.js";
import type { MmlNode } from "mathjax-full/js/core/MmlTree/MmlNode.js";
import { TEXCLASS } from "mathjax-full/js/core/MmlTree/MmlNode.js";
import type { MmlMo } from "mathjax-full/js/core/MmlTree/MmlNodes/mo.js";
import { HTMLDocument } from "mathjax-full/js/handlers/html/HTMLDocument.js";
import { TeX } from "mathjax-full/js/input/tex.js";
import { SVG } from "mathjax-full/js/output/svg.js";
import type { Glyph } from "../../../model/drawing.js";
import { Colors } from "./colors.js";
import type { Fonts } from "./font.js";
import { textInMath } from "./package.js";
import type { Reading } from "./reading.js";
import { PACKAGE } from "./reading.js";
import type { Mark } from "./row.js";
import { markOf } from "./row.js";
import type { Style } from "./style.js";
import { settleTable } from "./tables.js";

/** A word, a formula, a space or a break. Lengths are em. */
export interface Piece extends Mark {
  width: number;
  height: number;
  depth: number;
  /** In thousandths of an em from its origin, y up. */
  element: LiteElement;
}

/** 12 pt in CSS px, so that lengths in pt and cm come out right. */
const METRICS = { em: 16, ex: 16 * 0.442 };
const MOST_EXPANSIONS = 100_000;
const MOST_EXPANDED_LENGTH = 2 ** 21;

const adaptor = liteAdaptor();

/** Keeps the parts of the row apart, for lines to be made of them. */
class PieceOutput extends SVG<LiteElement, LiteText, LiteDocument> {
  pieces: Piece[] = [];

  protected override processMath(math: MmlNode, parent: LiteElement): void {
    this.container = parent;
    this.pieces = this.factory.wrap(math).childNodes[0]!.childNodes.map((child) => {
      const { w, h, d, rscale } = child.getOuterBBox();
      const element = this.svg("g");
      child.toSVG(element);
      const [height, depth] = [h, d].map((length) => Math.max(0, length * rscale)) as [number, number];
      return { ...markOf(child.node), width: w * rscale, height, depth, element };
    });
  }
}

export class Typesetter {
  /** What the `use` elements of pieces refer to. */
  readonly glyphs = new Map<string, Glyph>();
  private readonly input: TeX<LiteElement, LiteText, LiteDocument>;
  private readonly output: PieceOutput;
  private readonly document: HTMLDocument<LiteElement, LiteText, LiteDocument>;
  private readonly reading: Reading;

  constructor(fonts: Fonts, packages: string[], { style, warn }: { style: Style; warn: Reading["warn"] }) {
    this.reading = { source: "", style, colors: new Colors(), suspended: [], warn };
    this.input = new TeX({
      packages,
      tags: "ams",
      maxMacros: MOST_EXPANSIONS,
      maxBuffer: MOST_EXPANDED_LENGTH,
      color: { padding: "3pt", borderWidth: ".4pt" },
      formatError(_: unknown, error: unknown) {
        throw error;
      },
    });
    const { parseOptions, postFilters } = this.input;
    parseOptions.options.internalMath = textInMath;
    parseOptions.packageData.set(PACKAGE, this.reading).set("color", { model: this.reading.colors });
    // Before attributes are inherited, which MathJax does at -5.
    postFilters.add(() => this.inspect(), -5.5);
    this.output = new PieceOutput({ font: fonts, fontCache: "global" });
    this.output.fontCache.cachePath = (variant, hex) => {
      const id = `${variant}-${hex}`;
      if (!this.glyphs.has(id)) this.glyphs.set(id, fonts.glyph(variant, parseInt(hex, 16)));
      return id;
    };
    this.document = new HTMLDocument<LiteElement, LiteText, LiteDocument>(adaptor.createDocument(), adaptor, {
      InputJax: this.input,
      OutputJax: this.output,
    });
  }

  /** After an error: about how many characters of the source had not been read. */
  get unread(): number {
    const { parsers } = this.input.parseOptions;
    const rests = [
      ...parsers.map(({ string, i }) => Math.max(0, string.length - i)),
      ...this.reading.suspended,
    ];
    return rests.reduce((sum, rest) => sum + rest, 0);
  }

  /** Reads `source` in text mode. What it defines holds for later calls. */
  set(source: string): Piece[] {
    this.reading.source = source;
    this.document.convert("\\figtexsource", { display: false, ...METRICS });
    return this.output.pieces;
  }

  private inspect(): void {
    const tables: MmlNode[] = [];
    this.input.parseOptions.root.walkTree((found) => {
      const node = found as MmlNode;
      if (node.isKind("mtable")) tables.push(node);
      // MathJax spaces a full stop as punctuation, and TeX does not.
      else if (node.isKind("mo") && (node as MmlMo).getText() === ".")
        node.setProperty("texClass", (node.texClass = TEXCLASS.ORD));
      else if (node.attributes?.getExplicit("linebreak") === "newline")
        this.reading.warn("A line break inside a formula has no effect outside an alignment.", "\\\\");
      else if (node.attributes?.getExplicit("href") === "#")
        this.reading.warn("A reference has no label before it.", "ref{");
    });
    for (const table of tables) settleTable(table, this.input.mmlFactory);
  }
}
