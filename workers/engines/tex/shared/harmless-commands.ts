/**
 * The allow-list: commands that typeset their arguments and change nothing outside their group.
 * None defines, counts, reads, writes, or turns text into a command name that is then run.
 */
import { PACKAGES } from "../../../../model/tex/packages.js";
import { SYMBOLS } from "../../../../model/tex/symbols.js";
import { commandsIn } from "../../../../model/tex/tokens.js";

function words(list: string): string[] {
  return list.trim().split(/\s+/);
}

const SIGNS = words(`
  varpi varGamma varDelta varTheta varLambda varXi varPi varSigma varUpsilon varPhi varPsi varOmega imath jmath
  hslash beth gimel eth varnothing complement backslash bot prime backprime lnot dag ddag ddagger S P pounds
  copyright checkmark circledR Box Diamond diamond blacksquare triangleleft triangleright bigtriangleup
  bigtriangledown vartriangle measuredangle sphericalangle ldots dots dotsb dotsc dotsm dotsi dotso cdotp ldotp colon
  uplus sqcap sqcup amalg wr oslash boxplus boxminus boxtimes boxdot ltimes rtimes dotplus circledast circledcirc
  land lor smallsetminus intercal centerdot le ge ne lll ggg nleq ngeq nless ngtr lneq gneq lessgtr gtrless lessapprox
  gtrapprox approxeq thicksim thickapprox backsim nsim ncong asymp doteqdot circeq eqsim bowtie smile frown dashv vDash
  Vdash nmid nparallel subsetneq supsetneq nsubseteq nsupseteq sqsubset sqsupset sqsubseteq sqsupseteq Subset Supset
  owns varpropto not to gets iff implies impliedby longmapsto hookleftarrow leftharpoonup leftharpoondown
  rightharpoonup rightharpoondown leftrightharpoons leftrightarrows rightrightarrows leftleftarrows twoheadrightarrow
  rightarrowtail rightsquigarrow leadsto nrightarrow nleftarrow nRightarrow nLeftrightarrow Updownarrow upuparrows
  curvearrowright curvearrowleft circlearrowright circlearrowleft dashrightarrow
  iiiint idotsint smallint bigsqcup bigvee bigwedge bigodot bigotimes bigoplus biguplus
  vert lvert rvert lVert rVert lbrace rbrace lbrack rbrack lgroup rgroup ulcorner urcorner llcorner lrcorner
  arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom inf ker lg lim liminf limsup ln log max min
  Pr sec sin sinh sup tan tanh bmod pmod mod pod varlimsup varliminf`);

const MATH = words(`
  frac dfrac tfrac cfrac genfrac binom dbinom tbinom over atop choose sqrt left right middle limits nolimits
  big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm
  hat check breve acute grave tilde bar vec dot ddot dddot ddddot mathring widehat widetilde overline underline
  overbrace underbrace overrightarrow overleftarrow overleftrightarrow underrightarrow underleftarrow
  stackrel overset underset substack sideset xrightarrow xleftarrow boxed operatorname
  mathrm mathbf mathit mathsf mathtt mathcal mathbb mathfrak mathnormal boldsymbol pmb boldmath unboldmath
  mathop mathbin mathrel mathord mathopen mathclose mathpunct mathinner mathstrut
  displaystyle textstyle scriptstyle scriptscriptstyle ensuremath text`);

const TEXT = words(`
  textrm textbf textit textsf texttt textsc textsl textup textmd textnormal emph textsuperscript textsubscript
  rm bf it sf tt sc sl em cal rmfamily sffamily ttfamily bfseries mdseries itshape slshape scshape upshape normalfont
  tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge color textcolor colorbox
  mbox fbox raisebox rule strut phantom hphantom vphantom smash rlap llap shortstack
  quad qquad enspace thinspace medspace thickspace negthinspace hspace space nobreakspace relax ignorespaces newline par
  hline cline multicolumn TeX LaTeX AA aa AE ae OE oe O o L l ss i j c r u v H k d b
  textbackslash textasciicircum textasciitilde textunderscore textbar textless textgreater textendash textemdash
  textpm texttimes textminus textohm texteuro textdollar textquotesingle textregistered texttrademark textcopyright`);

/** From templates/habits.tex and templates/characters.tex. */
const OWN = words(`
  mathdefault mathregular mathbfit degree celsius micro ohm perthousand lt gt minus plusmn infin omicron sgn argmin
  argmax R N Z require angstrom Alpha Beta Epsilon Zeta Eta Iota Kappa Mu Nu Omicron Rho Tau Chi
  leftparen rightparen leftbracket rightbracket leftbrace rightbrace figtexsymbol figtexletter`);

const UNITS = words(`
  per square squared cubic cubed tothe of femto pico nano milli centi deci hecto kilo mega giga tera peta
  meter metre gram kilogram second ampere kelvin mole candela hertz newton pascal joule watt coulomb volt farad siemens
  weber tesla henry becquerel gray sievert lumen lux radian steradian degreeCelsius litre liter minute hour day percent
  electronvolt dalton decibel arcminute arcsecond`);

/** Packages whose commands, as the table lists them, are harmless; with any that are not, and any further ones. */
const PACKAGE_COMMANDS: Record<string, { except?: string[]; also?: string[] }> = {
  mathtools: { except: ["DeclarePairedDelimiter", "shortintertext"] },
  siunitx: { except: ["sisetup", "DeclareSIUnit"], also: UNITS },
  mathrsfs: {},
  esint: {},
  upgreek: {},
  stmaryrd: {},
  wasysym: {},
  cancel: {},
  slashed: {},
  centernot: {},
  nicefrac: {},
  braket: {},
  physics: {},
  mhchem: {},
  bm: {},
};

const SYMBOL_COMMANDS = [...SYMBOLS.values()].flatMap(({ math, text = "" }) => [
  ...commandsIn(`${math} ${text}`),
]);

export const HARMLESS_COMMANDS: ReadonlySet<string> = new Set([
  ...SIGNS,
  ...MATH,
  ...TEXT,
  ...OWN,
  ...SYMBOL_COMMANDS,
  ...PACKAGES.flatMap(({ name, commands }) => {
    const { except = [], also = [] } = PACKAGE_COMMANDS[name] ?? { except: commands };
    return [...commands.filter((command) => !except.includes(command)), ...also];
  }),
]);

export const HARMLESS_ENVIRONMENTS: ReadonlySet<string> = new Set(
  words(
    "matrix pmatrix bmatrix Bmatrix vmatrix Vmatrix smallmatrix cases dcases array aligned gathered subarray tabular",
  ),
);

/** Packages that leave every command of the allow-list harmless. */
export const HARMLESS_PACKAGES: ReadonlySet<string> = new Set([
  ...Object.keys(PACKAGE_COMMANDS),
  ...words(`
    amsmath amssymb amsfonts xcolor color fontenc inputenc textcomp lmodern luatex85 gensymb array
    mathptmx mathpazo helvet courier times palatino charter sfmath eulervm fourier txfonts pxfonts
    newtxtext newtxmath newpxtext newpxmath tgtermes tgheros tgpagella tgcursor cmbright sansmathfonts`),
]);
