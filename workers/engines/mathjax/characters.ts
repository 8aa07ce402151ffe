/** What commands and characters stand for in text. */
import { NEEDS_TEX, TexFault } from "./faults.js";

/** Each entry is a character, then the name of its command. */
const NAMED = `ÅAA åaa ÆAE æae ŒOE œoe ØO øo ŁL łl ßss ıi ȷj §S ¶P †dag ‡ddag ©copyright £pounds €euro …dots …ldots
  $$ %% && ## __ {{ }} ^textasciicircum ~textasciitilde \\textbackslash |textbar <textless >textgreater
  {textbraceleft }textbraceright _textunderscore $textdollar °textdegree µtextmu Ωtextohm ℃textcelsius
  ‰textperthousand ·textperiodcentered •textbullet …textellipsis †textdagger ‡textdaggerdbl –textendash
  —textemdash ±textpm ×texttimes ÷textdiv −textminus €texteuro £textsterling ¥textyen ¢textcent ©textcopyright
  ®textregistered ™texttrademark §textsection ¶textparagraph ½textonehalf ¼textonequarter ¾textthreequarters
  ‘textquoteleft ’textquoteright “textquotedblleft ”textquotedblright 'textquotesingle "textquotedbl
  «guillemotleft »guillemotright ¡textexclamdown ¿textquestiondown →textrightarrow ←textleftarrow
  ↑textuparrow ↓textdownarrow №textnumero ✓checkmark`;

export const TEXT_CHARACTERS: ReadonlyMap<string, string> = new Map(
  NAMED.split(/\s+/).map((entry) => [entry.slice(1), entry[0]!]),
);

/** The combining mark of each accent command. */
export const TEXT_ACCENTS: ReadonlyMap<string, string> = new Map(
  [..."`'^~=u.\"rHvdckb"].map((name, index) => [
    name,
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030A\u030B\u030C\u0323\u0327\u0328\u0331"[index]!,
  ]),
);

/** What the text font makes of these, longest first. */
export const LIGATURES: [typed: string, set: string][] = [
  ["---", "—"],
  ["--", "–"],
  ["``", "“"],
  ["''", "”"],
  ["`", "‘"],
  ["'", "’"],
];

/** Scripts whose letters join, reorder or run from right to left. */
const SHAPED = /[\u0590-\u0DFF\u0F00-\u109F\u1780-\u18AF\uFB1D-\uFDFF\uFE70-\uFEFC]/u;

/** MathJax sets one character after another, which would garble these. */
export function checkScript(character: string): void {
  if (SHAPED.test(character))
    throw new TexFault(`MathJax cannot set the script of "${character}".`, character, NEEDS_TEX);
}
