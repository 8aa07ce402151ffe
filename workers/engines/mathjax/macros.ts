/** LaTeX's commands that MathJax lacks, as macros: a body, then the count of arguments. */
export type Macros = Record<string, [body: string, count?: number, optional?: string]>;

function each(names: string, macro: (name: string) => Macros[string]): Macros {
  return Object.fromEntries(names.split(" ").map((name) => [name, macro(name)]));
}

const SWITCHES = {
  textnormal: "normalfont",
  textrm: "rmfamily",
  textsf: "sffamily",
  texttt: "ttfamily",
  textbf: "bfseries",
  textmd: "mdseries",
  textit: "itshape",
  textsl: "slshape",
  textup: "upshape",
  textsc: "scshape",
  emph: "em",
};

const BOTH: Macros = each("relax protect xspace nobreak allowbreak leavevmode selectfont / - @", () => [""]);

export const TEXT_MACROS: Macros = {
  ...BOTH,
  ...Object.fromEntries(Object.entries(SWITCHES).map(([name, to]) => [name, [`{\\${to} #1}`, 1]])),
  ...each("noindent hfil hfill", () => [""]),
  ...each("underline uline", () => ["\\(\\underline{\\text{#1}}\\)", 1]),
  ...each("phantom hphantom vphantom smash llap rlap cancel bcancel xcancel", (name) => [
    `\\(\\${name}{\\text{#1}}\\)`,
    1,
  ]),
  ...each("mbox hbox text", () => ["\\(\\text{#1}\\)", 1]),
  ...each("fbox ce pu ref eqref", (name) => [`\\(\\${name}{#1}\\)`, 1]),
  ...each("TeX LaTeX strut", (name) => [`\\(\\mathrm{\\${name}}\\)`]),
  ...each("colorbox nicefrac sfrac", (name) => [`\\(\\${name}{#1}{#2}\\)`, 2]),
  fcolorbox: ["\\(\\fcolorbox{#1}{#2}{#3}\\)", 3],
  rule: ["\\(\\rule[#1]{#2}{#3}\\)", 3, "0pt"],
  raisebox: ["\\(\\raise{#1}{\\text{#2}}\\)", 2],
  textcolor: ["{\\color[#1]{#2}#3}", 3, ""],
  textsuperscript: ["\\({}^{\\text{#1}}\\)", 1],
  textsubscript: ["\\({}_{\\text{#1}}\\)", 1],
  ensuremath: ["\\(#1\\)", 1],
  TextOrMath: ["#1", 2],
};

export const MATH_MACROS: Macros = {
  ...BOTH,
  ...each("emph textsl textmd textsc textsuperscript textsubscript", (name) => [`\\text{\\${name}{#1}}`, 1]),
  ...each("nicefrac sfrac", () => ["{{}^{#1}\\!/\\!{}_{#2}}", 2]),
  ...each("mathds mathbbm", () => ["\\mathbb{#1}", 1]),
  raisebox: ["\\raise{#1}{\\text{#2}}", 2],
  bm: ["\\boldsymbol{#1}", 1],
  slashed: ["{\\centernot{#1}}", 1],
  llbracket: ["\\mathopen{[\\![}"],
  rrbracket: ["\\mathclose{]\\!]}"],
  oiint: ["\\mathop{∯}\\nolimits"],
  medspace: ["\\:"],
  thickspace: ["\\;"],
  DeclarePairedDelimiter: ["\\DeclarePairedDelimiters"],
  ensuremath: ["#1", 1],
  TextOrMath: ["#2", 2],
};

/** Spaces in text, in em. */
export const TEXT_SPACES: Record<string, number> = {
  ",": 1 / 6,
  thinspace: 1 / 6,
  ":": 2 / 9,
  ";": 5 / 18,
  "!": -1 / 6,
  negthinspace: -1 / 6,
  enspace: 0.5,
  enskip: 0.5,
  quad: 1,
  qquad: 2,
};

/** Font changes that MathJax has no font for, with the count of their arguments. */
export const WITHOUT_EFFECT: Record<string, number> = {
  scshape: 0,
  sc: 0,
  fontfamily: 1,
  fontseries: 1,
  fontshape: 1,
  fontencoding: 1,
  usefont: 4,
};

/** These define something and set nothing, so they work in text, in math and in a preamble. */
export const DEFINITIONS: ReadonlySet<string> = new Set(
  `newcommand renewcommand providecommand DeclareRobustCommand def gdef let newenvironment renewenvironment
  DeclareMathOperator DeclarePairedDelimiter definecolor colorlet`.split(/\s+/),
);
