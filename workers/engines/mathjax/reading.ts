/** The state of reading one document, which MathJax's parsers carry for our commands. */
import { SUBSCRIPTS, SUPERSCRIPTS } from "../../../model/tex/symbols.js";
import type { Colors } from "./colors.js";
import type { Parser } from "./library.js";
import { BaseMethods } from "./library.js";
import { WITHOUT_EFFECT } from "./macros.js";
import type { Style } from "./style.js";

export const PACKAGE = "figtex";

export interface Reading {
  /** Exact TeX, to be read in text mode. */
  source: string;
  /** The style of the text round the formula that is being read. */
  style: Style;
  colors: Colors;
  /** How much was left unread of each input that waits for a nested one. */
  suspended: number[];
  /** `needle` is the source that the warning is about. */
  warn(message: string, needle: string): void;
}

export function readingOf(parser: Parser): Reading {
  return parser.configuration.packageData.get(PACKAGE) as Reading;
}

/** Puts `source` before what the parser has yet to read, as a macro's expansion is. */
export function insert(parser: Parser, source: string): void {
  BaseMethods.Macro!(parser, "", source, 0);
}

/** Skips a font change that MathJax has no font for, with a warning; false for any other command. */
export function passOver(parser: Parser, name: string): boolean {
  if (!Object.hasOwn(WITHOUT_EFFECT, name)) return false;
  for (let left = WITHOUT_EFFECT[name]!; left > 0; left--) parser.GetArgument(`\\${name}`);
  readingOf(parser).warn(`MathJax has no font for \\${name}, so it has no effect.`, `\\${name}`);
  return true;
}

/** Takes a run of raised or lowered characters, such as ⁻¹, and gives it as a script in TeX. */
export function takeScripts(parser: Parser, spell: (plain: string) => string): string | undefined {
  for (const [sign, table] of [
    ["^", SUPERSCRIPTS],
    ["_", SUBSCRIPTS],
  ] as const) {
    let plain = "";
    while (table.has(parser.string.charAt(parser.i))) plain += table.get(parser.string[parser.i++]!);
    if (plain) return `${sign}{${spell(plain)}}`;
  }
  return undefined;
}
