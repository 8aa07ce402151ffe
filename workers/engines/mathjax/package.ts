/** The MathJax package that brings its TeX nearer to LaTeX's, and the choice of MathJax's own packages. */
import "mathjax-full/js/input/tex/ams/AmsConfiguration.js";
import "mathjax-full/js/input/tex/amscd/AmsCdConfiguration.js";
import "mathjax-full/js/input/tex/boldsymbol/BoldsymbolConfiguration.js";
import "mathjax-full/js/input/tex/braket/BraketConfiguration.js";
import "mathjax-full/js/input/tex/cancel/CancelConfiguration.js";
import "mathjax-full/js/input/tex/centernot/CenternotConfiguration.js";
import "mathjax-full/js/input/tex/color/ColorConfiguration.js";
import "mathjax-full/js/input/tex/mathtools/MathtoolsConfiguration.js";
import "mathjax-full/js/input/tex/mhchem/MhchemConfiguration.js";
import "mathjax-full/js/input/tex/newcommand/NewcommandConfiguration.js";
import "mathjax-full/js/input/tex/physics/PhysicsConfiguration.js";
import "mathjax-full/js/input/tex/upgreek/UpgreekConfiguration.js";
import type { MmlNode } from "mathjax-full/js/core/MmlTree/MmlNode.js";
import { getRange } from "mathjax-full/js/core/MmlTree/OperatorDictionary.js";
import { Other } from "mathjax-full/js/input/tex/base/BaseConfiguration.js";
import { Configuration } from "mathjax-full/js/input/tex/Configuration.js";
import { CommandMap } from "mathjax-full/js/input/tex/SymbolMap.js";
import type { ParseMethod } from "mathjax-full/js/input/tex/Types.js";
import { BRAKET_WITH_BAR, PACKAGES } from "../../../model/tex/packages.js";
import { SYMBOLS } from "../../../model/tex/symbols.js";
import { commandsIn, definedIn, packagesIn } from "../../../model/tex/tokens.js";
import { checkScript, TEXT_ACCENTS, TEXT_CHARACTERS } from "./characters.js";
import { undefinedCommand, undefinedEnvironment } from "./faults.js";
import type { Parser } from "./library.js";
import { BaseMethods, NewcommandMethods } from "./library.js";
import { MATH_MACROS, TEXT_MACROS } from "./macros.js";
import { insert, PACKAGE, passOver, readingOf, takeScripts } from "./reading.js";
import { changeFor } from "./style.js";
import { readText } from "./text.js";

const ALWAYS = "base ams amscd newcommand color boldsymbol mathtools cancel centernot upgreek mhchem".split(
  " ",
);
/** These change what common commands mean. The later one wins. */
const ON_NEED = ["braket", "physics"];

/** The LaTeX packages whose commands are here, or that have nothing to do here. */
export const HONOURED: ReadonlySet<string> = new Set([
  ...ALWAYS,
  ...ON_NEED,
  ..."amsmath amssymb amsfonts amsbsy amstext xcolor bm mathrsfs gensymb textcomp nicefrac xfrac".split(" "),
  ..."dsfont bbm slashed xspace lmodern fontenc inputenc luatex85".split(" "),
]);

export function packagesFor(tex: string): string[] {
  const [used, defined, loaded] = [commandsIn(tex), definedIn(tex), packagesIn(tex)];
  const needed = (name: string): boolean =>
    loaded.has(name) ||
    PACKAGES.some((each) => each.name === name && each.commands.some((c) => used.has(c) && !defined.has(c)));
  const chosen = ON_NEED.filter(needed);
  const bars = BRAKET_WITH_BAR.test(tex) && !loaded.has("physics");
  return [...ALWAYS, ...(bars ? [...chosen.filter((name) => name !== "braket"), "braket"] : chosen), PACKAGE];
}

/** Sets the text of \text and its kin. */
export function textInMath(parser: Parser, text: string, level?: number, variant?: string): MmlNode[] {
  const nodes = readText(parser, text, { ...readingOf(parser).style, ...changeFor(variant) });
  const size = level === undefined || level === null ? {} : { displaystyle: false, scriptlevel: level };
  return [parser.create("node", "mstyle", nodes, size)];
}

function character(parser: Parser, found: string): void {
  if (found < "\x7f") return Other(parser, found);
  checkScript(found);
  parser.i -= found.length;
  const scripts = takeScripts(parser, (plain) => plain);
  if (scripts) return insert(parser, scripts);
  parser.i += found.length;
  const spelling = SYMBOLS.get(found)?.math;
  if (spelling !== undefined) insert(parser, `${spelling} `);
  else if (getRange(found)) Other(parser, found);
  else insert(parser, `\\text{${found}}`);
}

function unknownCommand(parser: Parser, name: string): void {
  if (TEXT_CHARACTERS.has(name)) insert(parser, `\\text{\\${name}}`);
  else if (TEXT_ACCENTS.has(name)) BaseMethods.Macro!(parser, `\\${name}`, `\\text{\\${name}{#1}}`, 1);
  else if (!passOver(parser, name)) throw undefinedCommand(name);
}

const METHODS = {
  Macro: BaseMethods.Macro!,
  Def: NewcommandMethods.MacroDef!,
  Source(parser: Parser) {
    const { source, style } = readingOf(parser);
    parser.PushAll(readText(parser, source, style));
  },
  /** MathJax's own knows no star. */
  Define(parser: Parser, command: string) {
    parser.GetStar();
    const start = parser.i;
    const name = parser.GetArgument(command).trim().slice(1);
    const known = parser.lookup("macro", name) ?? Object.hasOwn(TEXT_MACROS, name);
    if (command === "\\providecommand" && known) {
      parser.GetBrackets(command);
      parser.GetBrackets(command);
      parser.GetArgument(command);
    } else {
      parser.i = start;
      NewcommandMethods.NewCommand!(parser, command);
    }
  },
  ColorLet(parser: Parser, command: string) {
    readingOf(parser).colors.defineColor("", parser.GetArgument(command), parser.GetArgument(command));
  },
};

const commands = new CommandMap(
  PACKAGE,
  {
    ...Object.fromEntries(Object.entries(MATH_MACROS).map(([name, macro]) => [name, ["Macro", ...macro]])),
    figtexsource: "Source",
    newcommand: "Define",
    renewcommand: "Define",
    providecommand: "Define",
    DeclareRobustCommand: "Define",
    gdef: "Def",
    colorlet: "ColorLet",
  } as ConstructorParameters<typeof CommandMap>[1],
  METHODS as Record<string, ParseMethod>,
);

Configuration.create(PACKAGE, {
  handler: { macro: [commands.name], character: [], environment: [] },
  fallback: {
    character: character as ParseMethod,
    macro: unknownCommand as ParseMethod,
    environment(_, name) {
      throw undefinedEnvironment(name as string);
    },
  },
  // Ahead of MathJax's packages, and behind the user's definitions.
  priority: 2,
});
