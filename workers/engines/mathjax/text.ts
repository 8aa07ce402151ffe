/** TeX's text mode, which MathJax lacks: it reads text as a row of nodes, and hands formulas to MathJax. */
import type { MmlNode } from "mathjax-full/js/core/MmlTree/MmlNode.js";
import type { CommandMap } from "mathjax-full/js/input/tex/SymbolMap.js";
import { SYMBOLS } from "../../../model/tex/symbols.js";
import { DISPLAY_ENVIRONMENT, environmentEnd } from "../../../model/tex/tokens.js";
import { checkScript, LIGATURES, TEXT_ACCENTS, TEXT_CHARACTERS } from "./characters.js";
import { TexFault, undefinedCommand, undefinedEnvironment } from "./faults.js";
import type { Parser } from "./library.js";
import { BaseMethods, NewcommandMethods } from "./library.js";
import { DEFINITIONS, TEXT_MACROS, TEXT_SPACES } from "./macros.js";
import { insert, passOver, readingOf, takeScripts } from "./reading.js";
import { Row } from "./row.js";
import type { Style } from "./style.js";
import { DECLARATIONS } from "./style.js";

const ALIGNED: Record<string, string> = {
  center: "centering",
  flushleft: "raggedright",
  flushright: "raggedleft",
};

const OUT_OF_PLACE: Record<string, string> = {
  "^": "Missing $ inserted: ^ is allowed only in math mode.",
  _: "Missing $ inserted: _ is allowed only in math mode.",
  "&": "Misplaced alignment tab character &.",
  "#": "You can't use macro parameter character # in text.",
};

function entry<Value>(table: Record<string, Value>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** It borrows the input of a MathJax parser, whose methods read arguments and expand macros. */
class TextReader {
  readonly row: Row;
  private readonly outer: Style[] = [];

  constructor(
    private readonly parser: Parser,
    style: Style,
  ) {
    this.row = new Row(parser, style);
  }

  read(): void {
    const { parser } = this;
    while (parser.i < parser.string.length) this.step();
    if (this.outer.length > 0) throw new TexFault("Missing } inserted: a group is never closed.");
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.parser.i;
    const found = pattern.exec(this.parser.string)?.[0];
    this.parser.i += found?.length ?? 0;
    return found;
  }

  private step(): void {
    const { parser, row } = this;
    const blank = this.take(/(?:[ \t\n]|%\n?[ \t]*)+/y);
    if (blank !== undefined) {
      if (/\n[ \t]*\n/.test(blank)) row.endParagraph();
      else if (blank.replace(/%\n?[ \t]*/g, "") !== "") row.space();
      return;
    }
    const scripts = takeScripts(parser, (plain) => `\\text{${plain.replaceAll("-", "−")}}`);
    if (scripts) return row.math(scripts);
    const ligature = LIGATURES.find(([typed]) => parser.string.startsWith(typed, parser.i));
    if (ligature && row.style.family !== "mono") {
      parser.i += ligature[0].length;
      return row.text(ligature[1]);
    }
    this.character(this.take(/[^]/uy)!);
  }

  private character(character: string): void {
    const { row } = this;
    const misplaced = entry(OUT_OF_PLACE, character);
    if (misplaced) throw new TexFault(misplaced);
    if (character === "\\") this.command(this.take(/[a-zA-Z]+|[^]/uy) ?? " ");
    else if (character === "$") this.formula(this.take(/\$/y) ? "$$" : "$");
    else if (character === "{") this.outer.push(row.style);
    else if (character === "}") this.closeGroup();
    else if (character === "~" || character === "\u00A0") row.kern();
    else this.symbol(character);
  }

  private symbol(character: string): void {
    const spelling = SYMBOLS.get(character);
    checkScript(character);
    if (spelling?.text === undefined && spelling) this.row.math(`{${spelling.math}}`);
    else if (spelling && /^$|^\\(,|enspace|quad|ensuremath)/.test(spelling.text!))
      insert(this.parser, `{${spelling.text}}`);
    else this.row.text({ "℃": "°C", "℉": "°F" }[character] ?? character);
  }

  private closeGroup(): void {
    const style = this.outer.pop();
    if (!style) throw new TexFault("Too many }'s.");
    this.row.restyle(style);
  }

  /** Reads up to the `closing` delimiter that is outside all braces. */
  private formula(closing: string): void {
    const { parser } = this;
    const start = parser.i;
    for (let depth = 0; depth > 0 || !parser.string.startsWith(closing, parser.i);) {
      const token = this.take(/\\[^]|[^]/y);
      depth += token === "{" ? 1 : token === "}" ? -1 : 0;
      if (token !== undefined && depth >= 0) continue;
      if (token === undefined) parser.i = start;
      const lacking = depth > 0 ? "}" : closing;
      throw new TexFault(
        depth < 0 ? "Extra }, or forgotten $." : `Missing ${lacking} inserted: a formula is never closed.`,
      );
    }
    const source = parser.string.slice(start, parser.i);
    parser.i += closing.length;
    this.row.math(source, closing === "$$" || closing === "\\]");
  }

  private environment(): void {
    const { parser } = this;
    const name = parser.GetArgument("\\begin");
    const aligned = entry(ALIGNED, name);
    if (aligned) return insert(this.parser, `\\par{\\${aligned} `);
    if (!DISPLAY_ENVIRONMENT.test(name) && name !== "math") throw undefinedEnvironment(name);
    const source = `\\begin{${name}}${parser.string.slice(parser.i)}`;
    const end = environmentEnd(source, 0, name);
    if (end < 0) throw new TexFault(`Missing \\end{${name}}.`);
    parser.i = parser.string.length - (source.length - end);
    // Without a page to spread over, flalign's columns would touch.
    const whole = source.slice(0, end).replaceAll("{flalign", "{align");
    const bare = name.endsWith("math")
      ? whole.slice(whole.indexOf("}") + 1, whole.lastIndexOf("\\end"))
      : whole;
    this.row.math(bare, name !== "math");
  }

  private accent(name: string, mark: string): void {
    const argument = this.parser.GetArgument(`\\${name}`).trim();
    const base = argument.replace(/^\\([ij])\b/, "$1");
    if (base === "") this.row.text(/[a-zA-Z]/.test(name) ? `\u00A0${mark}` : name);
    else
      insert(this.parser, `{${base.replace(/^\\[a-zA-Z]+|^./u, (first) => first + mark).normalize("NFC")}}`);
  }

  /** Runs a command that reads its own arguments; false if there is none of that name. */
  private primitive(name: string): boolean {
    const { parser, row } = this;
    const command = `\\${name}`;
    const restyle = (change: Partial<Style>): void => row.restyle({ ...row.style, ...change });
    if (name === "(" || name === "[") this.formula(name === "(" ? "\\)" : "\\]");
    else if (name === "begin") this.environment();
    else if (name === "end") {
      const closed = parser.GetArgument(command);
      if (!entry(ALIGNED, closed)) throw new TexFault(`Extra \\end{${closed}}.`, `\\end{${closed}}`);
      insert(this.parser, "\\par}");
    } else if (name === "\\" || name === "newline" || name === "linebreak") {
      this.take(/\*/y);
      row.endLine(name === "\\" ? parser.GetBrackets(command) : undefined);
    } else if (name === "par") row.endParagraph();
    else if (/^\s$|^space$/.test(name)) row.space();
    else if (name === "ignorespaces") this.take(/\s*/y);
    else if (name === "em") restyle({ italic: !row.style.italic });
    else if (name === "color") {
      const model = parser.GetBrackets(command);
      restyle({ color: readingOf(parser).colors.getColor(model, parser.GetArgument(command)) });
      this.take(/[ \t]*/y);
    } else if (name === "fontsize") {
      const [size] = [parser.GetArgument(command), parser.GetArgument(command)].map(parseFloat);
      if (!(size! > 0)) throw new TexFault("Missing number in \\fontsize.", command);
      restyle({ size: size! / 12 });
    } else if (/^(hspace|hskip|kern)$/.test(name)) {
      this.take(/\*/y);
      row.kern(parser.GetDimen(command));
    } else return false;
    return true;
  }

  private command(name: string): void {
    const { parser, row } = this;
    // TeX skips the spaces after a word, but not the blank line that ends a paragraph.
    if (/^[a-z]/i.test(name)) this.take(/[ \t]*(?:\n(?![ \t]*\n)[ \t]*)?/y);
    const own = (parser.configuration.handlers.retrieve("new-Command") as CommandMap).lookup(name);
    const expands = own && [NewcommandMethods.Macro, NewcommandMethods.MacroWithTemplate].includes(own.func);
    const [macro, space] = [entry(TEXT_MACROS, name), entry(TEXT_SPACES, name)];
    if (expands || DEFINITIONS.has(name)) parser.parse("macro", [parser, name]);
    else if (macro) BaseMethods.Macro!(parser, `\\${name}`, ...macro);
    else if (space !== undefined) row.kern(`${space.toFixed(4)}em`);
    else if (DECLARATIONS.has(name)) row.restyle({ ...row.style, ...DECLARATIONS.get(name) });
    else if (TEXT_CHARACTERS.has(name)) this.symbol(TEXT_CHARACTERS.get(name)!);
    else if (TEXT_ACCENTS.has(name)) this.accent(name, TEXT_ACCENTS.get(name)!);
    else if (!passOver(parser, name) && !this.primitive(name)) {
      if (!parser.lookup("macro", name) && !parser.lookup("delimiter", `\\${name}`))
        throw undefinedCommand(name);
      throw new TexFault(`\\${name} is allowed only in math mode.`, `\\${name}`);
    }
  }
}

/** Reads `text` in text mode. The parser is left as it was, unless the text is at fault. */
export function readText(parser: Parser, text: string, style: Style): MmlNode[] {
  const { string, i } = parser;
  const { suspended } = readingOf(parser);
  suspended.push(string.length - i);
  [parser.string, parser.i] = [text, 0];
  const reader = new TextReader(parser, style);
  reader.read();
  [parser.string, parser.i] = [string, i];
  suspended.pop();
  return reader.row.finish();
}
