/** Works out the preamble lines that a fragment plainly needs. */
import type { PackageEntry } from "../../../../model/tex/packages.js";
import {
  BRAKET_WITH_BAR,
  PACKAGES,
  PGFPLOTS_LIBRARIES,
  TIKZ_LIBRARIES,
  usePackage,
} from "../../../../model/tex/packages.js";
import { commandsIn, definedIn, environmentsIn, packagesIn } from "../../../../model/tex/tokens.js";
import { cssColorLines } from "./css-colors.js";
import { rareHabitsFor } from "./rare-habits.js";

export interface Needs {
  /** Goes before the class. */
  options: string[];
  /** What the user's own preamble needs, and so goes before it. */
  before: string[];
  after: string[];
  /** The names of the packages among them. */
  packages: string[];
}

/** Loaded for every fragment before the user's preamble, so the user's options have to be passed ahead. */
const LOADED_FIRST = ["amsmath", "amssymb", "xcolor", "lmodern"];

/** xcolor's further names are capitalised: as the argument of a colour command, or as an option of a picture. */
const NAMED_COLOR =
  /\\[a-z]{0,4}color(box)?\s*\{[A-Z]|\\(draw|fill|node|path|shade|addplot)[^;\n]{0,200}?[[,=!] ?[A-Z][a-zA-Z]{2,20}\d?[,\]!]/;
const DRAWS = /\\tikz|\{(tikzpicture|circuitikz|forest)\}/;
/** Commands that a preamble runs, where any other it only names inside a definition. */
const SETS_UP = /set|^use|^Declare|^new/;
const VECTOR_CALCULUS = /\\(grad|curl|laplacian|vb|va)\b/;

/** `\qty` takes a number and a unit in siunitx, and one bracketed expression in physics. */
const PHYSICS_QUANTITY = /\\qty\s*(\(|\||\\big|\\Big|\[[^\]=]{0,200}\](?!\s*\{)|\{[^{}]*\}(?!\s*\{))/;

/** Most labels have none of these. */
const PACKAGE_NAMES = new Set(
  PACKAGES.flatMap(({ commands, environments }) => [...commands, ...environments]),
);

/** Each package that the source uses, with a command or environment that shows it. */
function usedIn(
  source: string,
  defined: Set<string>,
  counts: (name: string) => boolean = () => true,
): Map<PackageEntry, string> {
  const commands = commandsIn(source);
  const environments = environmentsIn(source);
  if (PHYSICS_QUANTITY.test(source) && commands.delete("qty")) commands.add("quantity");
  if (/\{tabular\*?\}\s*\{[^\n]{0,200}?([<>mb]\{)/.test(source)) commands.add("newcolumntype");
  const used = new Map<PackageEntry, string>();
  if (![...commands, ...environments].some((name) => PACKAGE_NAMES.has(name))) return used;
  for (const each of PACKAGES) {
    const sign =
      each.commands.find((name) => commands.has(name) && !defined.has(name) && counts(name)) ??
      each.environments.find((name) => environments.has(name) && !defined.has(name) && counts(name));
    if (sign) used.set(each, sign);
  }
  return used;
}

function loadLines(entry: PackageEntry, source: string): string {
  if (entry.name !== "physics") return usePackage(entry) + (entry.setUp ?? "");
  const lines = usePackage(entry) + (BRAKET_WITH_BAR.test(source) ? "\\figtexbraket" : "");
  // A label that takes \abs from physics still means the usual signs by \div, \Re and \Im.
  const kept = VECTOR_CALCULUS.test(source) ? ["Re", "Im"] : ["div", "Re", "Im"];
  const each = (line: (name: string) => string): string => kept.map(line).join("");
  return `${each((name) => `\\let\\figtex${name}\\${name}`)}${lines}${each((name) => `\\let\\${name}\\figtex${name}`)}`;
}

function libraryLines(source: string, hasPlots: boolean): string[] {
  if (!DRAWS.test(source)) return [];
  const names = (table: [string, RegExp][]): string[] =>
    table.filter(([, use]) => use.test(source)).map(([name]) => name);
  const tikz = names(TIKZ_LIBRARIES);
  const plots = hasPlots ? names(PGFPLOTS_LIBRARIES) : [];
  return [
    ...(tikz.length > 0 ? [`\\usetikzlibrary{${tikz.join()}}`] : []),
    ...(tikz.includes("graphdrawing") ? ["\\usegdlibrary{trees,layered,force,circular}"] : []),
    ...(plots.length > 0 ? [`\\usepgfplotslibrary{${plots.join()}}`] : []),
  ];
}

/** Both sources are without comments. `body` includes the TeX files that the fragment brings. */
export function needsOf(preamble: string, body: string): Needs {
  const all = `${preamble}\n${body}`;
  const loaded = packagesIn(all);
  const defined = definedIn(all);
  const early = usedIn(preamble, defined, (name) => SETS_UP.test(name));
  const needs: Needs = { options: [], before: [], after: [], packages: [] };
  for (const [entry, sign] of usedIn(all, defined)) {
    if (loaded.has(entry.name)) continue;
    needs.packages.push(entry.name);
    const lines = loadLines(entry, all);
    // A package of the user's may have the command too, which only TeX can tell.
    const guarded = loaded.size > 0 ? `\\figtexunless{${sign}}{${lines}}` : lines;
    if (early.has(entry)) needs.before.push(lines);
    else needs.after.push(guarded);
  }
  const has = (name: string): boolean => needs.packages.includes(name) || loaded.has(name);
  // siunitx leaves \qty to physics when both are there.
  if (has("siunitx") && has("physics") && !PHYSICS_QUANTITY.test(all))
    needs.after.push("\\AtBeginDocument{\\RenewCommandCopy\\qty\\SI}");
  needs.after.push(...libraryLines(all, has("pgfplots")), ...cssColorLines(all));
  // Packages define some of these names only once the document begins.
  needs.after.push(...rareHabitsFor(all).map((line) => `\\AtBeginDocument{${line}}`));
  for (const name of new Set([...LOADED_FIRST, ...(needs.before.length > 0 ? ["graphicx"] : [])])) {
    const options =
      loaded.get(name) || (name === "xcolor" && NAMED_COLOR.test(all) ? "svgnames,dvipsnames,x11names" : "");
    if (options) needs.options.push(`\\PassOptionsToPackage{${options}}{${name}}`);
  }
  return needs;
}
