/** The one table of packages that are loaded on need, and that hints name. */
import { GRAPH_LAYOUT } from "./engine-choice.js";

export interface PackageEntry {
  name: string;
  options?: string;
  commands: string[];
  environments: string[];
  /** TeX that goes after it. */
  setUp?: string;
}

function entry(name: string, uses: string, rest: Pick<PackageEntry, "options" | "setUp"> = {}): PackageEntry {
  const words = uses.split(/\s+/);
  return {
    name,
    commands: words.filter((word) => !word.startsWith("{")),
    environments: words.filter((word) => word.startsWith("{")).map((word) => word.slice(1, -1)),
    ...rest,
  };
}

const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega";
const UPGREEK = `${GREEK} varepsilon vartheta varphi`.replace(/\w+/g, "up$&");

/** What every fragment has. They are listed for the hints of complete documents. */
export const DEFAULT_PACKAGES: PackageEntry[] = [
  entry(
    "amsmath",
    "text dfrac tfrac binom boldsymbol operatorname eqref iint iiint {align} {align*} {aligned} {gather} {gather*} {equation*} {cases} {matrix} {pmatrix} {bmatrix} {vmatrix}",
  ),
  entry("amssymb", "mathbb mathfrak lesssim gtrsim leqslant geqslant varnothing therefore square checkmark"),
  entry("xcolor", "color textcolor colorbox definecolor"),
];

/** In the order that they are loaded. A word in braces is an environment. */
export const PACKAGES: PackageEntry[] = [
  entry("graphicx", "includegraphics rotatebox scalebox resizebox reflectbox"),
  entry(
    "mathtools",
    `coloneqq eqqcolon Coloneqq mathclap mathllap mathrlap prescript xleftrightarrow xRightarrow xLeftarrow xLeftrightarrow
    xmapsto xhookrightarrow xrightleftharpoons underbracket overbracket splitfrac DeclarePairedDelimiter shortintertext
    {dcases} {dcases*} {rcases} {cases*} {pmatrix*} {bmatrix*} {matrix*} {psmallmatrix} {bsmallmatrix} {multlined}`,
  ),
  entry("mathrsfs", "mathscr"),
  entry(
    "esint",
    "oiint ointclockwise ointctrclockwise varointclockwise varoiint sqint sqiint fint landupint",
  ),
  entry("upgreek", `${UPGREEK} Updelta Upgamma Upomega Upphi Uppi Uppsi Upsigma Uptheta Uplambda`),
  entry("stmaryrd", "llbracket rrbracket mapsfrom lightning"),
  entry("wasysym", "sun astrosun earth mercury venus mars jupiter saturn permil diameter male female smiley"),
  entry("dsfont", "mathds"),
  entry("bbm", "mathbbm"),
  entry("cancel", "cancel bcancel xcancel cancelto"),
  entry("slashed", "slashed"),
  entry("centernot", "centernot"),
  entry("nicefrac", "nicefrac"),
  entry("xfrac", "sfrac"),
  entry("esvect", "vv"),
  entry("extarrows", "xlongequal xlongrightarrow xlongleftarrow"),
  entry("amscd", "{CD}"),
  entry("tensor", "tensor indices"),
  entry("braket", "Bra Ket Braket Set"),
  entry(
    "siunitx",
    "si SI num qty unit ang SIrange qtyrange numrange SIlist qtylist numlist sisetup tablenum DeclareSIUnit complexnum",
  ),
  entry(
    "physics",
    `abs norm eval order comm acomm commutator vb va vu vdot cross grad curl laplacian divergence gradient dd dv pdv fdv
    derivative partialderivative bra ket braket ketbra dyad expval ev mel matrixel innerproduct outerproduct pqty bqty vqty
    Bqty mqty pmqty bmqty quantity Tr tr rank erf Res qq qand qif`,
    { options: "notrig" },
  ),
  entry("mhchem", "ce", { options: "version=4" }),
  entry("chemformula", "ch"),
  entry("chemfig", "chemfig schemestart chemname setchemfig"),
  entry("array", "newcolumntype arraybackslash"),
  entry("booktabs", "toprule midrule bottomrule cmidrule addlinespace"),
  entry("multirow", "multirow"),
  entry("makecell", "makecell thead"),
  entry("tabularx", "{tabularx}"),
  entry("colortbl", "rowcolor cellcolor columncolor rowcolors"),
  entry("ulem", "uline uuline uwave sout xout dashuline dotuline", { options: "normalem" }),
  entry("soul", "hl"),
  entry("relsize", "mathlarger mathsmaller larger smaller"),
  entry("pifont", "ding"),
  entry("eurosym", "euro"),
  entry("url", "url"),
  entry("listings", "lstinline {lstlisting}"),
  entry("tikz", "tikz tikzset usetikzlibrary {tikzpicture} {pgfpicture}"),
  entry(
    "pgfplots",
    "pgfplotsset usepgfplotslibrary addplot {axis} {semilogxaxis} {semilogyaxis} {loglogaxis} {polaraxis} {groupplot} {ternaryaxis} {smithchart}",
    {
      setUp: "\\pgfplotsset{compat=newest}",
    },
  ),
  entry("pgfplotstable", "pgfplotstabletypeset"),
  entry("tikz-3dplot", "tdplotsetmaincoords"),
  entry("tikz-cd", "{tikzcd}"),
  entry("circuitikz", "ctikzset {circuitikz}"),
  entry("forest", "{forest}"),
  entry("quantikz", "{quantikz}"),
  // Last, since it makes bold copies of the math fonts that are there when it loads.
  entry("bm", "bm"),
];

/** `\braket{a|b}` is the braket package's form. That of physics would set the whole of it twice. */
export const BRAKET_WITH_BAR = /\\braket\s*\{(?:[^{}|]|\{[^{}]{0,80}\}){0,80}(?:\||\\(?:vert|mid)\b)/;

/** TikZ's libraries, by the keys and syntax that need them. */
export const TIKZ_LIBRARIES: [name: string, use: RegExp][] = [
  ["arrows.meta", /\b(Stealth|Latex|Triangle|Circle|Bar|Kite|Square|Diamond|Straight Barb|Bracket|Rays)\b/],
  ["arrows", /\b(stealth|latex)'|\b(triangle|angle) (45|60|90)\b|\bopen diamond\b/],
  ["positioning", /\b(above|below|left|right)\s*=[^,\]]{0,40}\bof\b|\bon grid\b/],
  ["calc", /\(\s*\$|\blet\s+\\[pn]/],
  [
    "shapes.geometric",
    /[[,=]\s*(ellipse|diamond|star|regular polygon|trapezium|cylinder|semicircle|isosceles triangle|kite)\s*[,\]}]/,
  ],
  ["shapes.misc", /\b(rounded rectangle|cross out|strike out|chamfered rectangle)\b/],
  ["shapes.symbols", /[[,=]\s*(cloud|starburst|signal|tape|forbidden sign)\s*[,\]}]/],
  ["shapes.arrows", /\b(single|double) arrow\b/],
  ["shapes.multipart", /\b(rectangle|circle) split\b/],
  ["shapes.callouts", /\bcallout\b/],
  ["decorations.pathmorphing", /\b(snake|zigzag|coil|saw|bumps|random steps)\b/],
  ["decorations.pathreplacing", /decoration\s*=\s{0,80}\{?[^}]{0,80}\b(brace|ticks|waves|border)\b/],
  ["decorations.markings", /\bmarkings\b/],
  ["decorations.text", /\btext along path\b/],
  ["patterns", /\bpattern\s*=/],
  ["patterns.meta", /\bpattern\s*=\s*(\{\s*)?(Lines|Hatch|Dots|Stars)/],
  ["fadings", /\b(path|scope) fading\b|\\tikzfading/],
  ["shadings", /\bcolor wheel\b|\b(upper|lower) (left|right)\s*=/],
  ["shadows", /\b(drop|circular|copy) (drop )?(shadow|glow)\b/],
  ["matrix", /\bmatrix of\b/],
  ["fit", /\bfit\s*=/],
  ["backgrounds", /\bon background layer\b|\bshow background\b|\bframed\b|\{pgfonlayer\}\{background\}/],
  ["intersections", /\bname (path|intersections)\b/],
  ["angles,quotes", /\bangle\s*=\s*\w+\s*--/],
  ["quotes", /[[,]\s*"[^"]*"/],
  ["automata", /[[,]\s*(state|initial|accepting)\s*[,\]]/],
  ["graphs,graphs.standard", /\\graph\b|\bgraph\s*[[{]/],
  ["graphdrawing", GRAPH_LAYOUT],
  ["trees", /\b(grow cyclic|edge from parent fork|grow via three points)\b/],
  ["mindmap", /\bmindmap\b/],
  ["chains", /\b(start|on) chain\b/],
  ["3d", /\bcanvas is\b/],
  ["through", /\bcircle through\b/],
  ["plotmarks", /\bmark\s*=\s*(?![*+x]\s*[,\]])/],
  ["spy", /\\spy\b/],
];

export const PGFPLOTS_LIBRARIES: [name: string, use: RegExp][] = [
  ["fillbetween", /\bfill between\b/],
  ["polar", /\{polaraxis\}/],
  ["groupplots", /\{groupplot\}/],
  ["ternary", /\{ternaryaxis\}/],
  ["smithchart", /\{smithchart\}/],
  ["dateplot", /\bdate coordinates in\b/],
  ["units", /\b[xyz] unit\s*=/],
  ["colorbrewer", /\b(cycle list|colormap)\/[A-Z]/],
  ["statistics", /\bboxplot\b|\bhist\s*[=,\]]/],
  ["patchplots", /\bpatch type\b/],
  ["colormaps", /colormap\/(?!viridis|hot\b|jet|cool|bluered|blackwhite)/],
];

/** The package that has a command or an environment. */
export function packageFor(name: string, kind: "commands" | "environments"): PackageEntry | undefined {
  return [...DEFAULT_PACKAGES, ...PACKAGES].find((each) => each[kind].includes(name));
}

export function usePackage({ name, options }: Pick<PackageEntry, "name" | "options">): string {
  return `\\usepackage${options ? `[${options}]` : ""}{${name}}`;
}
