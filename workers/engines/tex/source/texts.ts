/** The user's texts as an engine is given them: with the characters that it lacks spelled out. */
import type { TexDocument } from "../../../../model/documents/tex.js";
import { allTex, bringsOwnEncoding, declaredCharacters } from "../../../../model/tex/engine-choice.js";
import { documentStart, packagesIn } from "../../../../model/tex/tokens.js";
import type { FileSet } from "../../../process/folders.js";
import type { Spelling } from "./characters.js";
import { foreignCharacters, spellCharacters } from "./characters.js";
import type { FallbackFonts } from "./fallback-fonts.js";
import type { Part } from "./files.js";

export interface Texts extends Record<Part, string> {
  files: FileSet;
  /** The TeX that declares the fallback fonts which they use. */
  fonts: string;
}

/** These switch fonts by script themselves. */
const SCRIPT_PACKAGES =
  /^(xeCJK|ctex|luatexja.*|polyglossia|babel|ucharclasses|kotex|xepersian|arabxetex|bidi|emoji)$/;

/** In a preamble, only the bodies of definitions are typeset. */
const DEFINING_LINE = /^.*\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def|title|author)\b.*$/gm;

/** `body` is the contents as exact TeX. */
export async function textsOf(
  document: TexDocument,
  body: string,
  files: FileSet,
  fallbacks: FallbackFonts,
): Promise<Texts> {
  const { requires, template, preamble, engine } = document;
  const sources = Object.entries(files).filter(
    (entry): entry is [string, string] => /\.(tex|tikz|pgf)$/.test(entry[0]) && typeof entry[1] === "string",
  );
  const typeset = [template, preamble, body, ...sources.map(([, text]) => text)].join("\n");
  if (!/[^\0-\x7f]/.test(typeset)) return { requires, template, preamble, contents: body, files, fonts: "" };

  const tex = allTex(document);
  const packages = [...packagesIn(tex).keys()];
  const unicode = engine !== "pdflatex";
  const switches =
    packages.some(
      (name) => SCRIPT_PACKAGES.test(name) && (name !== "babel" || tex.includes("\\babelfont")),
    ) || /\\documentclass[^{]{0,500}\{(ctex|ltj|bxj)/.test(tex);
  const sans = /\\familydefault\}?\s*\{\\sfdefault/.test(tex);
  const found =
    unicode && !switches ? await fallbacks.for(foreignCharacters(typeset), { engine, sans }) : undefined;
  const spelling: Spelling = {
    declared: declaredCharacters(tex),
    ownText: unicode
      ? switches || /\\(setmainfont|fontspec|newfontfamily)\b/.test(tex)
      : bringsOwnEncoding(tex),
    ownMath: unicode && packages.some((name) => /^unicode-math|^fontsetup$|-otf$/.test(name)),
    familyOf: found?.familyOf,
  };
  const spell = (text: string): string => spellCharacters(text, spelling);
  const definitions = (text: string): string => text.replace(DEFINING_LINE, spell);
  const start = document.add_defaults ? 0 : documentStart(body);
  return {
    requires,
    template: definitions(template),
    preamble: definitions(preamble),
    contents: definitions(body.slice(0, start)) + spell(body.slice(start)),
    files: { ...files, ...Object.fromEntries(sources.map(([name, text]) => [name, spell(text)])) },
    fonts: found?.declarations ?? "",
  };
}
