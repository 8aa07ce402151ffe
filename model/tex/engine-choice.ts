/** Resolves `engine: "auto"` from the source and from what the workers have. */
import type { Context } from "../documents/kind.js";
import type { TexEngine } from "../engines.js";
import { engineUnavailable } from "../engines.js";
import { pdflatexSets } from "./symbols.js";
import { packagesIn, stripComments } from "./tokens.js";

interface Source {
  contents: string;
  add_defaults: boolean;
  escape: boolean;
  requires: string;
  class: string;
  preamble: string;
  template: string;
  files: Record<string, { contents?: string; encoding?: string; hash?: string }>;
}

/** The engines that can serve each need, best first. */
const ANY: TexEngine[] = ["pdflatex", "tectonic", "xelatex", "lualatex"];
const UNICODE: TexEngine[] = ["xelatex", "lualatex", "tectonic"];
const XETEX: TexEngine[] = ["xelatex", "tectonic"];
const LUATEX: TexEngine[] = ["lualatex"];

const PROGRAMS: Record<string, TexEngine[]> = {
  pdflatex: ANY,
  xelatex: XETEX,
  lualatex: LUATEX,
  tectonic: ["tectonic", "xelatex"],
};

const LUA_COMMANDS =
  /\\(directlua|luaexec|luadirect|usegdlibrary)\b|\\usetikzlibrary\s*\{[^}]{0,500}graphdrawing/;
const LUA_PACKAGES = /^(lua(?!tex85)|lua-|emoji$)/;
const XETEX_PACKAGES = /^(xeCJK|xltxtra|xunicode|mathspec|xecyr|ucharclasses|bidi|xepersian)$/;
const UNICODE_PACKAGES = /^(fontspec|unicode-math|polyglossia|ctex|fontsetup|.*-otf)$/;
const UNICODE_COMMANDS =
  /\\(set(main|sans|mono|math)font|newfontfamily|fontspec)\b|\\documentclass[^{]{0,500}\{ctex/;

/** TikZ's layout algorithms are written in Lua. */
export const GRAPH_LAYOUT = /\b(layered|tree|spring( electrical)?|simple necklace) layout\b/;

/** Whether the source sets up other scripts for pdflatex in the traditional way. */
export function bringsOwnEncoding(source: string): boolean {
  const packages = packagesIn(source);
  return (
    /T2[ABC]|X2|LGR|T5/.test(packages.get("fontenc") ?? "") ||
    /russian|ukrainian|bulgarian|serbian|greek|vietnam|hebrew|arabic/.test(packages.get("babel") ?? "") ||
    ["CJK", "CJKutf8", "textgreek", "textalpha", "alphabeta", "kotex", "vntex"].some((name) =>
      packages.has(name),
    )
  );
}

/** The characters that the source gives a meaning of its own. */
export function declaredCharacters(source: string): Set<string> {
  const declarations = source.matchAll(
    /\\DeclareUnicodeCharacter\s*\{([\da-f]{2,5})\}|\\newunicodechar\s*\{?(.)/giu,
  );
  return new Set(
    Array.from(declarations, ([, code, character]) => character ?? String.fromCodePoint(parseInt(code!, 16))),
  );
}

/** All of a document's TeX, without comments. In a label as typed, a % starts none. */
export function allTex(source: Source): string {
  const files = Object.entries(source.files).filter(
    ([name, file]) => /\.(tex|sty|cls|tikz|pgf)$/.test(name) && !file.encoding,
  );
  const exact = [
    source.requires,
    source.template,
    source.preamble,
    ...files.map(([, file]) => file.contents ?? ""),
  ];
  return [...exact.map(stripComments), source.escape ? source.contents : stripComments(source.contents)].join(
    "\n",
  );
}

function candidates(source: Source): TexEngine[] {
  const comments = [source.requires, source.template, source.preamble, source.contents].join("\n");
  const program = /^%[ %]*! *TEX +(?:TS-)?program *= *(\w+)/im.exec(comments)?.[1]?.toLowerCase();
  if (program && Object.hasOwn(PROGRAMS, program)) return PROGRAMS[program]!;
  const tex = allTex(source);
  const packages = [...packagesIn(tex).keys()];
  const loads = (pattern: RegExp): boolean => packages.some((name) => pattern.test(name));
  // A document that asks which engine it is on serves them all.
  const adapts = /\\if(pdftex|luatex|xetex|tutex)\b/i.test(tex);
  if (!adapts) {
    if (LUA_COMMANDS.test(tex) || loads(LUA_PACKAGES)) return LUATEX;
    if (GRAPH_LAYOUT.test(tex) && /\\graph\b|\\tikz\b|\{tikzpicture\}/.test(tex)) return LUATEX;
    if (loads(XETEX_PACKAGES) || /\\XeTeX[a-z]/.test(tex)) return XETEX;
    if (loads(UNICODE_PACKAGES) || UNICODE_COMMANDS.test(tex) || source.class.startsWith("ctex"))
      return UNICODE;
  }
  const foreign = [...new Set(tex.match(/[^\0-\x7f]/gu))].filter((character) => !pdflatexSets(character));
  if (foreign.length === 0 || bringsOwnEncoding(tex)) return ANY;
  const declared = declaredCharacters(tex);
  return foreign.every((character) => declared.has(character)) ? ANY : UNICODE;
}

/** MathJax has no pictures, packages or files, so only a plain fragment may fall back on it. */
function suitsMathJax(source: Source, ranked: TexEngine[]): boolean {
  const needsTex =
    /\\(tikz|chemfig|includegraphics|input|fontspec|set[a-z]+font)\b|\\begin\s*\{(tikz|circuitikz|axis|tabular|forest)/;
  const plain = source.add_defaults && Object.keys(source.files).length === 0;
  return plain && (ranked === ANY || ranked === UNICODE) && !needsTex.test(allTex(source));
}

export function chooseEngine(
  source: Source,
  asked: TexEngine | "auto",
  { environment, pointer }: Context,
): { engine: TexEngine; fallback?: true } {
  if (asked !== "auto") return { engine: asked };
  const { engines, defaultEngine } = environment;
  const ranked = candidates(source);
  // The operator's default holds wherever it can serve the source.
  if (defaultEngine === "mathjax" && suitsMathJax(source, ranked)) return { engine: defaultEngine };
  const engine = ranked.find((name) => name === defaultEngine) ?? ranked.find((name) => engines.has(name));
  if (engine) return { engine };
  if (engines.has("mathjax") && suitsMathJax(source, ranked)) return { engine: "mathjax", fallback: true };
  throw engineUnavailable(ranked[0]!, { pointer });
}
