/** Replaces characters that an engine's fonts lack with TeX that sets them. Lines keep their numbers. */
import { splitLabel } from "../../../../model/tex/label.js";
import { isNative, pdflatexSets, SUBSCRIPTS, SUPERSCRIPTS, SYMBOLS } from "../../../../model/tex/symbols.js";
import { ACCENTED, spellAccented, spellStyledLetter } from "./math-letters.js";

export interface Spelling {
  /** Characters that the document sets up itself. */
  declared: ReadonlySet<string>;
  /** The document has chosen its own text font, or its own encoding, which its text should come from. */
  ownText: boolean;
  /** Its math font takes Unicode as it is. */
  ownMath: boolean;
  /** For a Unicode engine: the font family that sets a character which the main font may lack. */
  familyOf?: ((character: string) => string | undefined) | undefined;
}

/** Where characters are not typeset, or are typeset as they are. */
const UNTOUCHED =
  /%[^\n]*|\\(?:verb\*?|lstinline)([^a-zA-Z\s{[]).{0,1000}?\1|\\begin\{(verbatim|lstlisting|minted|luacode)\*?\}[^]*?(?:\\end\{\2\*?\}|$)|\\(?:includegraphics|input|include|url|label|ref|eqref|cite|directlua|fontspec)\*?(?:\[[^\]]{0,500}\])?\{[^{}]*\}|\\[^a-zA-Z]/
    .source;

/** A stretch of characters beyond ASCII. Words that run from the right stay together, to keep their order. */
const RIGHT_TO_LEFT = "[\\p{sc=Arabic}\\p{sc=Hebrew}][\\p{sc=Arabic}\\p{sc=Hebrew}\\p{M}]*";
const STRETCH = new RegExp(
  `${UNTOUCHED}|\\\\[a-zA-Z]+|(${ACCENTED})|(${RIGHT_TO_LEFT}(?: +${RIGHT_TO_LEFT})*|(?:(?!${ACCENTED})[^\\0-\\x7f])+)`,
  "gu",
);

function symbol(text: string, math: string): string {
  return `\\figtexsymbol{${text}}{${math}}`;
}

/** Characters that are set in one way, and so can be set together. */
interface Piece {
  way: string;
  characters: string[];
}

function wayOf(character: string, greekWord: boolean, { declared, familyOf, ownMath }: Spelling): string {
  if (declared.has(character)) return "as is";
  if (SUPERSCRIPTS.has(character)) return "^";
  if (SUBSCRIPTS.has(character)) return "_";
  if (SYMBOLS.has(character) && !(greekWord && /\p{sc=Greek}/u.test(character))) return "symbol";
  if (isNative(character)) return "letter";
  if (!ownMath && spellStyledLetter(character)) return "styled";
  return familyOf?.(character) ?? "as is";
}

function spellSymbol(character: string, { ownText, ownMath }: Spelling): string {
  const { math, text = `\\ensuremath{${math}}`, ordinary } = SYMBOLS.get(character)!;
  const own = ownText && /\p{L}/u.test(character);
  if (own && ownMath) return character;
  const spelled = symbol(own ? character : text, ownMath ? character : math);
  // Braces make it one argument, as the character was; round an operator they would lose its spacing.
  return ordinary ? `{${spelled}}` : spelled;
}

function spellPiece({ way, characters }: Piece, inMath: boolean, spelling: Spelling): string {
  const text = characters.join("");
  if (way === "symbol") return characters.map((character) => spellSymbol(character, spelling)).join("");
  if (way === "styled") return characters.map(spellStyledLetter).join("");
  if (way === "letter" && inMath && !spelling.ownMath)
    return characters.map((each) => `{\\figtexletter{${each}}}`).join("");
  if (way === "as is" || way === "letter" || (inMath && spelling.ownMath && !/\p{Lo}/u.test(text)))
    return text;
  if (way === "^" || way === "_") {
    const plain = characters
      .map((character) => (way === "^" ? SUPERSCRIPTS : SUBSCRIPTS).get(character))
      .join("");
    const command = way === "^" ? "\\textsuperscript" : "\\textsubscript";
    return symbol(`${command}{${plain.replaceAll("-", "\\ensuremath{-}")}}`, `${way}{${plain}}`);
  }
  const direction = new RegExp(RIGHT_TO_LEFT, "u").test(text) ? "r" : "l";
  // A font that has part of a script has its first letters, so the last one in Unicode's order is the test.
  const rarest = characters.reduce((most, character) => Math.max(most, character.codePointAt(0)!), 0);
  // Chinese and Japanese have no spaces to break lines at.
  const breakable = text.replace(
    /(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}、。，])(?=\p{L})/gu,
    "\\allowbreak{}",
  );
  return `{\\figtexscript{${way}}{${rarest}}{${direction}}{${breakable}}}`;
}

/** These are spelled from tables, character by character, so no mark can join them. */
const FROM_TABLES = new Set(["symbol", "styled", "^", "_"]);

function spellStretch(stretch: string, inMath: boolean, spelling: Spelling): string {
  // Greek with accents is a word, and all its letters should come from one text font.
  const greekWord = !inMath && spelling.familyOf !== undefined && /\p{sc=Greek}{2}/u.test(stretch);
  const pieces: Piece[] = [];
  for (const character of stretch) {
    const last = pieces.at(-1);
    const way =
      last && !FROM_TABLES.has(last.way) && /[\p{M} ]/u.test(character) && !SYMBOLS.has(character)
        ? last.way
        : wayOf(character, greekWord, spelling);
    if (last?.way === way) last.characters.push(character);
    else pieces.push({ way, characters: [character] });
  }
  return pieces.map((piece) => spellPiece(piece, inMath, spelling)).join("");
}

/** For each offset, whether it lies in math as far as the delimiters tell. */
function mathTest(source: string): (offset: number) => boolean {
  const flags = new Uint8Array(source.length);
  let at = 0;
  for (const { kind, source: part } of splitLabel(
    source.replace(/\\[^]|%[^\n]*/g, (token) => (token[0] === "%" ? " ".repeat(token.length) : token)),
  )) {
    flags.fill(kind === "math" ? 1 : 0, at, (at += part.length));
  }
  return (offset) => flags[offset] === 1;
}

export function spellCharacters(source: string, spelling: Spelling): string {
  if (!/[^\0-\x7f]/.test(source)) return source;
  const inMath = mathTest(source);
  return source.replace(
    STRETCH,
    (
      found: string,
      _: unknown,
      __: unknown,
      accented: string | undefined,
      stretch: string | undefined,
      offset: number,
    ) => {
      if (accented === undefined && stretch === undefined) return found;
      const math = inMath(offset);
      // A font that the document chose places its own marks.
      const ownMarks = math ? spelling.ownMath : spelling.ownText;
      if (accented === undefined) return spellStretch(found, math, spelling);
      if (ownMarks) return found;
      return [...found].some((each) => spelling.declared.has(each)) ? found : spellAccented(found);
    },
  );
}

/** The characters that may need a font of another family. */
export function foreignCharacters(source: string): string[] {
  const characters = new Set(source.match(/[^\0-\x7f]/gu));
  return [...characters].filter((character) => !pdflatexSets(character) || /\p{sc=Greek}/u.test(character));
}
