/** Tells the dollar signs that open math from those that mean money. */

/** What only a formula holds. Commands that style text do not count. */
const FORMULA = /[\^_=]|\\(?!text[a-z]*\b|emph\b|[%&#,; \\])/;
const WORD = /\p{L}{2}/u;

/** No formula has math inside text this deep. Searching on would make many open braces cost quadratic time. */
const DEEPEST = 16;

/** The offset of the dollar sign that would close math opened just before `from`; -1 if there is none. */
export function closingDollar(text: string, from: number): number {
  let depth = 0;
  let nested = -1;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === "\\") at++;
    else if (character === "{") depth++;
    else if (character === "}") depth--;
    else if (character === "$" && depth <= 0) return at;
    // Inside braces it may open math of its own, as in \text{$x$}, or the brace may be a mistake.
    else if (character === "$" && nested < 0) nested = at;
    else if (character === "$" && depth > DEEPEST) break;
  }
  return nested;
}

/**
 * Whether the dollar sign at `open` is an ordinary character, though another follows at `close`.
 * `unpaired` says that an odd number of them is left, so that one of them must be.
 */
export function isCurrency(text: string, open: number, close: number, unpaired: boolean): boolean {
  const before = text.slice(Math.max(0, open - 3), open);
  const between = text.slice(open + 1, close);
  const after = text.slice(close + 1, close + 3);
  const amount = /^[-−+ ]?\.?\d/.test(between);
  const opensAnother = /[\s([]$/.test(between) && /^\S/.test(after);
  // "$5 for $x^2$", "cost in $ of $x$"
  if (unpaired && opensAnother && (amount || !FORMULA.test(between) || /^[\s)\]/,]/.test(between)))
    return true;
  // "$20 to $40", "$5-$10"; but "$2\times$10" is math
  if (amount && /^\.?\d/.test(after))
    return !FORMULA.test(between) || (opensAnother && !between.includes("\\"));
  if (FORMULA.test(between) || !WORD.test(between))
    return /^[)\]].*[([]$/.test(between) && /^[)\]]/.test(after);
  // "cost ($) and profit ($)", "$/kWh or $/MWh"
  if (/^[)\]/,]/.test(between) && /\s/.test(between)) return true;
  // "sales ($M) and costs ($M)", "$ per ton ($2015)"
  if (/\s[([]$/.test(between) && (/^\d/.test(after) || /^[\w/ ]{1,12}[)\]]/.test(between))) return true;
  // "20$ to 40$", "US$ 5 and US$ 10", "20 $ or 40 $"
  const suffixed = /(\d ?|\b[A-Z]{1,2})$/;
  return suffixed.test(before) && /^\s/.test(between) && suffixed.test(between);
}
