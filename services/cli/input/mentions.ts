/** The names of files that TeX and Typst source plainly uses. Whether they exist is for the caller to find. */
import { posix } from "node:path";
import { stripComments } from "../../../model/tex/tokens.js";

export interface Mention {
  /** The name as the source has it. */
  written: string;
  /** The files that it may stand for. The first that exists is the one. */
  names: string[];
}

const PICTURES = [".pdf", ".png", ".jpg", ".jpeg", ".eps", ".PDF", ".PNG", ".JPG", ".JPEG"];

/** What each command makes of a name, which "*" stands for. */
const COMPLETIONS: [commands: RegExp, forms: string[]][] = [
  [/^(input|include|subfile|InputIfFileExists|includestandalone)$/, ["*.tex", "*"]],
  [/^(includegraphics|includepdf|pgfimage|overpic)$/, [...PICTURES.map((ending) => `*${ending}`), "*"]],
  [/^(usepackage|RequirePackage(WithOptions)?)$/, ["*.sty"]],
  [/^(documentclass|LoadClass(WithOptions)?)$/, ["*.cls"]],
  [/^usetikzlibrary$/, ["tikzlibrary*.code.tex"]],
  [/^usepgfplotslibrary$/, ["tikzlibrarypgfplots.*.code.tex"]],
  [/^bibliography$/, ["*.bib"]],
  [/^bibliographystyle$/, ["*.bst"]],
  [/^usetheme$/, ["beamertheme*.sty"]],
];

const OPTIONS = String.raw`(?:\s*\[(?:[^\][]|\[[^\][]*\]){0,2000}\]){0,2}`;
const COMMAND = new RegExp(
  String.raw`\\(?:begin\{(overpic)\}|([a-zA-Z]+))\*?${OPTIONS}\s*(?=\{([^{}]{1,2000})\})`,
  "g",
);
const IMPORT = /\\(?:sub)?(?:import|inputfrom|includefrom)\*?\s*\{([^{}]*)\}\s*\{([^{}]+)\}/g;

const unquoted = (name: string): string => name.trim().replace(/^"(.*)"$/, "$1");

/** The folders in which `\graphicspath` has pictures looked for. */
export function graphicsFolders(source: string): string[] {
  const lists = stripComments(source).matchAll(/\\graphicspath\s*\{((?:\s*\{[^{}]*\})*)\s*\}/g);
  return [...lists].flatMap(([, list]) => Array.from(list!.matchAll(/\{([^{}]+)\}/g), ([, name]) => name!));
}

export function texMentions(source: string): Mention[] {
  const text = stripComments(source);
  const mentions: Mention[] = [];
  const add = (written: string, forms: string[]): void => {
    if (written) mentions.push({ written, names: forms.map((form) => form.replace("*", () => written)) });
  };
  for (const [, environment, command, argument] of text.matchAll(COMMAND)) {
    const forms = COMPLETIONS.find(([commands]) => commands.test(environment ?? command!))?.[1];
    if (!forms) continue;
    for (const name of forms.includes("*") ? [argument!] : argument!.split(",")) add(unquoted(name), forms);
  }
  for (const [, name] of text.matchAll(/\\input\s+([^\s{}\\]+)/g)) add(name!, ["*.tex", "*"]);
  for (const [, folder, name] of text.matchAll(IMPORT))
    mentions.push({
      written: folder!,
      names: [`${name}.tex`, name!].map((each) => posix.join(folder!, each)),
    });
  // Tables, listings, fonts and the like: any argument that reads as a file's name.
  for (const [, name] of text.matchAll(/\{([^{}\\$]{1,300}\.[a-zA-Z]\w{0,9}"?)\s*\}/g))
    add(unquoted(name!), ["*"]);
  return mentions;
}

/** Any string that reads as a file's name, which covers imports, images, data and the functions that wrap them. */
export function typstMentions(source: string): Mention[] {
  const text = source.replace(/^[ \t]*\/\/.*/gm, "");
  const strings = text.matchAll(/"(?=([^"\\\n]{1,300}\.[a-zA-Z]\w{0,9})")/g);
  return Array.from(strings, ([, name]) => ({ written: name!, names: [name!] }));
}
