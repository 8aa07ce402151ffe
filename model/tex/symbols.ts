/** The Unicode characters that fragments set in their own font, in text and in math, on any engine. */

export interface SymbolSpelling {
  math: string;
  /** Absent where text borrows the math symbol. */
  text?: string;
  /** An ordinary symbol, which braces do not change; not an operator, relation or delimiter. */
  ordinary: boolean;
}

/** Each entry is a character, then the name of its math command. */
const LETTERS = `αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa
  ϰvarkappa λlambda μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi
  ψpsi ωomega ϝdigamma ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ∆Delta
  ∞infty ∂partial ∇nabla ℏhbar ℓell ℘wp ℜRe ℑIm ℵaleph ∀forall ∃exists ∄nexists ∅emptyset ∠angle
  △triangle ▲blacktriangle ▼blacktriangledown ▽triangledown □square ■blacksquare ◊lozenge ◇lozenge
  ◆blacklozenge ★bigstar ○bigcirc ✓checkmark ♠spadesuit ♣clubsuit ♡heartsuit ♢diamondsuit ♭flat ♮natural
  ♯sharp ⊤top ¬neg ℧mho √surd ⋮vdots`;

const OPERATORS = `±pm ∓mp ×times ÷div ⋅cdot ∙bullet ∘circ ∗ast ⋆star ⊕oplus ⊖ominus ⊗otimes ⊙odot ☉odot ∩cap
  ∪cup ∧wedge ∨vee ∖setminus ≤leq ≥geq ⩽leqslant ⩾geqslant ≦leqq ≧geqq ≠neq ≈approx ≃simeq ≅cong ≡equiv
  ∼sim ∝propto ≪ll ≫gg ≲lesssim ≳gtrsim ≺prec ≻succ ⪯preceq ⪰succeq ≐doteq ≜triangleq ∈in ∉notin ∋ni
  ⊂subset ⊃supset ⊆subseteq ⊇supseteq ⊥perp ⟂perp ∥parallel ∣mid ⊢vdash ⊨models ∴therefore
  ∵because →rightarrow ←leftarrow ↔leftrightarrow ↑uparrow ↓downarrow ↕updownarrow ⇒Rightarrow ⇐Leftarrow
  ⇔Leftrightarrow ⇑Uparrow ⇓Downarrow ↦mapsto ⟶longrightarrow ⟵longleftarrow ⟷longleftrightarrow
  ⟹Longrightarrow ⟸Longleftarrow ⟺Longleftrightarrow ↗nearrow ↘searrow ↙swarrow ↖nwarrow ↪hookrightarrow
  ⇌rightleftharpoons ⇄rightleftarrows ∑sum ∏prod ∐coprod ∫int ∬iint ∭iiint ∮oint ⋂bigcap ⋃bigcup ⟨langle
  ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert ⋯cdots ⋱ddots`;

function named(list: string, ordinary: boolean): [string, SymbolSpelling][] {
  return list.split(/\s+/).map((entry) => [entry[0]!, { math: `\\${entry.slice(1)}`, ordinary }]);
}

function alphabet(characters: string, letters: string, command: string): [string, SymbolSpelling][] {
  return [...characters].map((c, i) => [c, { math: `\\${command}{${letters[i]}}`, ordinary: true }]);
}

/** Characters with a glyph in the text font, which math then borrows unless it has its own. */
function textual(
  character: string,
  text: string,
  math = `\\text{${text}}`,
  ordinary = true,
): [string, SymbolSpelling] {
  return [character, { text, math, ordinary }];
}

export const SYMBOLS: ReadonlyMap<string, SymbolSpelling> = new Map([
  ...named(LETTERS, true),
  ...named(OPERATORS, false),
  ...alphabet("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", "mathrm"),
  ...alphabet("οℎ", "oh", "mathnormal"),
  ...alphabet("ℂℍℕℙℚℝℤ𝔼", "CHNPQRZE", "mathbb"),
  ...alphabet("ℬℰℱℋℐℒℳℛ𝒩𝒪", "BEFHILMRNO", "mathcal"),
  ["−", { math: "-", ordinary: false }],
  ["∕", { math: "/", ordinary: true }],
  ["≔", { math: ":=", ordinary: false }],
  ["●", { math: "\\bullet", ordinary: true }],
  ["′", { math: "{}^{\\prime}", ordinary: true }],
  ["″", { math: "{}^{\\prime\\prime}", ordinary: true }],
  textual("ħ", "\\ensuremath{\\hbar}", "\\hbar"),
  textual("°", "\\textdegree"),
  textual("µ", "\\textmu", "\\mu"),
  textual("Å", "\\r{A}"),
  textual("℃", "\\textcelsius"),
  textual("℉", "\\textdegree{}F"),
  textual("‰", "\\textperthousand"),
  textual("·", "\\textperiodcentered", "\\cdot", false),
  textual("•", "\\textbullet", "\\bullet", false),
  textual("…", "\\textellipsis", "\\ldots", false),
  textual("†", "\\textdagger", "\\dagger"),
  textual("⅓", "\\ensuremath{\\frac{1}{3}}", "\\tfrac{1}{3}"),
  textual("⅔", "\\ensuremath{\\frac{2}{3}}", "\\tfrac{2}{3}"),
  textual("\u00A0", "~", "~"),
  textual("\u2002", "\\enspace", "\\enspace"),
  textual("\u2003", "\\quad", "\\quad"),
  textual("\u2007", "\\enspace", "\\enspace"),
  textual("\u2009", "\\,", "\\,"),
  textual("\u200A", "\\,", "\\,"),
  textual("\u202F", "\\,", "\\,"),
  ...["\u200B", "\u2060", "\uFE0E", "\uFE0F", "\uFEFF"].map((invisible) => textual(invisible, "", "")),
]);

function scripts(raised: string, plain: string): ReadonlyMap<string, string> {
  return new Map([...raised].map((character, index) => [character, plain[index]!]));
}

export const SUPERSCRIPTS = scripts("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵀˣ", "0123456789+-=()niTx");
export const SUBSCRIPTS = scripts("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼ", "0123456789+-=()aeoxhklmnpstij");

/** What LaTeX itself sets with pdflatex in T1 and TS1 Latin Modern, found by compiling each character. */
const NATIVE =
  /[\0-\x7F\u00A0-\u0125\u0128-\u0137\u0139-\u013E\u0141-\u0148\u014A-\u0165\u0168-\u017E\u0192\u01C4-\u01D4\u01E2-\u01E3\u01E6-\u01EB\u01F0\u01F4-\u01F5\u0218-\u021B\u0232-\u0233\u0237\u02C7\u02D8-\u02D9\u02DB\u02DD\u0E3F\u1E02-\u1E03\u1E0D\u1E1E-\u1E21\u1E25\u1E30-\u1E31\u1E37\u1E43\u1E45\u1E47\u1E5B\u1E63\u1E6D\u1E8E-\u1E91\u1E9E\u1EF2-\u1EF3\u200C\u2010-\u2016\u2018-\u201A\u201C-\u201E\u2020-\u2022\u2030-\u2031\u2039-\u203B\u203D\u2044\u204E\u2052\u20A1\u20A4\u20A6\u20A9\u20AB-\u20AC\u20B1\u2103\u2116-\u2117\u211E\u2120\u2122\u2126-\u2127\u212E\u2190-\u2193\u2329-\u232A\u2422-\u2423\u25E6\u25EF\u266A\u27E8-\u27E9\u3008-\u3009\uFB00-\uFB06\uFEFF]/u;

export function isNative(character: string): boolean {
  return NATIVE.test(character);
}

/** Whether pdflatex can set the character, by itself or through these tables. */
export function pdflatexSets(character: string): boolean {
  return (
    isNative(character) || SYMBOLS.has(character) || SUPERSCRIPTS.has(character) || SUBSCRIPTS.has(character)
  );
}
