/** Collects text as MathML nodes, each marked with the part that it plays in lines. */
import type { MmlNode } from "mathjax-full/js/core/MmlTree/MmlNode.js";
import { TexFault } from "./faults.js";
import type { Parser } from "./library.js";
import { ParseUtil, TexParser } from "./library.js";
import { readingOf } from "./reading.js";
import type { Style } from "./style.js";
import { spaceOf, variantOf } from "./style.js";

export interface Mark {
  /** A `box` is set in the line. A line may end at a `space`, and ends at a `line` or a `paragraph`. */
  role: "box" | "space" | "line" | "paragraph" | "display";
  style: Style;
  /** More room below the line that it ends, in em. */
  skip?: number;
}

const marks = new WeakMap<MmlNode, Mark>();

export function markOf(node: MmlNode): Mark {
  return marks.get(node)!;
}

/** Lines may break between these without a space. */
const IDEOGRAPH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u;

export class Row {
  private readonly nodes: MmlNode[] = [];
  private word = "";

  constructor(
    private readonly parser: Parser,
    public style: Style,
  ) {}

  restyle(style: Style): void {
    this.endWord();
    this.style = style;
  }

  text(characters: string): void {
    if (this.word && IDEOGRAPH.test(characters)) this.blank("space", "0");
    this.word += characters;
  }

  space(): void {
    this.blank("space", `${spaceOf(this.style)}em`);
  }

  /** Room that no line breaks at: a space's, unless a width is given. */
  kern(width = `${spaceOf(this.style)}em`): void {
    this.blank("box", width);
  }

  endLine(skip?: string): void {
    if (skip && !ParseUtil.matchDimen(skip)[0])
      throw new TexFault(`Illegal unit of measure in \\\\[${skip}].`);
    // MathJax reckons ten points to the em.
    const ems = skip ? ParseUtil.dimen2em(skip) / (/e[mx]/.test(skip) ? 1 : 1.2) : 0;
    this.add(this.parser.create("node", "mspace", []), { role: "line", skip: ems });
  }

  endParagraph(): void {
    this.blank("paragraph", "0");
  }

  math(source: string, display = false): void {
    const { parser, style } = this;
    const reading = readingOf(parser);
    const outer = reading.style;
    reading.style = style;
    const tex = style.boldMath && !display ? `\\boldsymbol{${source}}` : source;
    const formula = new TexParser(tex, { display, isInner: false }, parser.configuration).mml();
    if (display) parser.tags.clearTag();
    else if (/\\tag\b/.test(source))
      throw new TexFault("\\tag is not allowed here.", "\\tag", "Put it in a display.");
    reading.style = outer;
    const atom = parser.create("node", "TeXAtom", [formula]);
    const node = display ? parser.create("node", "mstyle", [atom], { displaystyle: true }) : atom;
    this.add(node, { role: display ? "display" : "box" });
  }

  finish(): MmlNode[] {
    this.endWord();
    return this.nodes;
  }

  private blank(role: Mark["role"], width: string): void {
    this.add(this.parser.create("node", "mspace", [], { width }), { role });
  }

  private endWord(): void {
    const { word, parser, style } = this;
    if (word === "") return;
    this.word = "";
    this.add(parser.create("token", "mtext", { mathvariant: variantOf(style) }, word), { role: "box" });
  }

  private add(node: MmlNode, mark: Omit<Mark, "style">): void {
    this.endWord();
    const { style, parser } = this;
    // Text within a formula has the size and the colour that the formula has, unless it changes them.
    const inherited = readingOf(parser).style;
    const attributes = {
      ...(style.size !== inherited.size && { mathsize: `${(100 * style.size) / inherited.size}%` }),
      ...(style.color !== inherited.color && { mathcolor: style.color }),
    };
    const styled = parser.create("node", "mstyle", [node], attributes);
    marks.set(styled, { ...mark, style });
    this.nodes.push(styled);
  }
}
