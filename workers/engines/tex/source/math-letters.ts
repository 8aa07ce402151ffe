/** Letters that Unicode builds from parts: a base and a combining accent, or a base in one of its math alphabets. */
import { SYMBOLS } from "../../../../model/tex/symbols.js";

/** Each mark's accent in math, and in text where there is one. */
const ACCENTS: Record<string, [math: string, text?: string]> = {
  "\u0300": ["grave", "`"],
  "\u0301": ["acute", "'"],
  "\u0302": ["hat", "^"],
  "\u0303": ["tilde", "~"],
  "\u0304": ["bar", "="],
  "\u0305": ["bar", "="],
  "\u0306": ["breve", "u"],
  "\u0307": ["dot", "."],
  "\u0308": ["ddot", '"'],
  "\u030A": ["mathring", "r"],
  "\u030C": ["check", "v"],
  "\u20D7": ["vec"],
};

/** The pattern of a Latin letter, or a Greek one that is no part of a word, with one such mark. */
export const ACCENTED = `(?:[a-zA-Z]|(?<!\\p{sc=Greek})[α-ωΑ-ΡΣ-Ωϑϕϵ](?!.\\p{sc=Greek}))[${Object.keys(ACCENTS).join("")}](?!\\p{M})`;

/** A mark from another font would not know where the letter's top is. */
export function spellAccented(letter: string): string {
  const [base, mark] = [letter[0]!, letter[1]!];
  const [math, text] = ACCENTS[mark]!;
  const symbol = SYMBOLS.get(base)?.math;
  const formula = `\\${math}{${symbol ?? base}}`;
  return `{\\figtexsymbol{${text && !symbol ? `\\${text}{${base}}` : `\\ensuremath{${formula}}`}}{${formula}}}`;
}

/** The alphabets that LaTeX's math fonts have whole, by their code points. */
const ALPHABETS: [first: number, last: number, command: string][] = [
  [0x1d400, 0x1d433, "mathbf"],
  [0x1d434, 0x1d467, "mathnormal"],
  [0x1d468, 0x1d49b, "boldsymbol"],
  [0x1d49c, 0x1d4b5, "mathcal"],
  [0x1d504, 0x1d537, "mathfrak"],
  [0x1d538, 0x1d551, "mathbb"],
  [0x1d6a8, 0x1d6e1, "boldsymbol"],
  [0x1d6e2, 0x1d71b, "mathnormal"],
  [0x1d71c, 0x1d755, "boldsymbol"],
];

/** Unicode's compatibility mapping folds these into the usual forms. */
const VARIANTS = "ϵϑϰϕϱϖ";
const VARIANTS_START = [0x1d6dc, 0x1d716, 0x1d750];

/** Undefined for any other character. */
export function spellStyledLetter(character: string): string | undefined {
  const code = character.codePointAt(0)!;
  const command = ALPHABETS.find(([first, last]) => first <= code && code <= last)?.[2];
  if (!command) return undefined;
  const variant = VARIANTS_START.map((start) => VARIANTS[code - start]).find(Boolean);
  const base = variant ?? character.normalize("NFKC");
  const letter = /^[a-zA-Z]$/.test(base) ? base : SYMBOLS.get(base)?.math;
  return letter && `{\\ensuremath{\\${command}{${letter}}}}`;
}
