/** Sorts a preamble into the definitions that MathJax can take, and warnings for all else. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TexDocument } from "../../../model/documents/tex.js";
import type { Diagnostic, Place } from "../../../model/problem.js";
import { excerpt, lineAt, warning } from "../../../model/problem.js";
import { definedIn, groupEnd, packagesIn, stripComments } from "../../../model/tex/tokens.js";
import { TEMPLATES_DIR } from "../../paths.js";
import { rareHabitsFor } from "../tex/source/rare-habits.js";
import { NEEDS_TEX } from "./faults.js";
import { DEFINITIONS } from "./macros.js";
import { HONOURED } from "./package.js";

export interface Preamble {
  definitions: { source: string; place: Place }[];
  /** Text starts in the sans-serif font. */
  sans: boolean;
  warnings: Diagnostic[];
}

const HABITS = readFileSync(join(TEMPLATES_DIR, "habits.tex"), "utf8").match(/^\\providecommand.*/gm) ?? [];

/** A command up to its first braced argument. A definition's has the name that it defines. */
const HEAD =
  /\\let\s*\\[a-zA-Z@]+\s*=?\s*(?:\\[a-zA-Z@]+|\S)|\\[gex]?def\b[^{]*|\\(?:[a-zA-Z]+[cC]ommand|Declare[a-zA-Z]+|setlength)\*?\s*\\[a-zA-Z@]+|\\[a-zA-Z@]+\*?|[^\s\\]+|\\/g;

const NOTHING_TO_DO = /^\\((this)?pagestyle\s*\{empty\}|makeat(letter|other)|relax|PassOptionsToPackage.*)$/s;
const SANS = /^\\renewcommand\*?\s*\{?\\familydefault\}?\s*\{\\sfdefault\}$/;
/** Defining one of LaTeX's parameters would succeed, and change nothing. */
const PARAMETER = /^\\[a-z]+\*?\s*\{?\\([a-z]+(default|stretch)\b|theequation|[a-zA-Z]*@)/;

function* statements(text: string): Generator<{ source: string; at: number }> {
  const head = new RegExp(HEAD);
  const opening = /\s*[[{]/y;
  for (let match = head.exec(text); match; match = head.exec(text)) {
    let end = head.lastIndex;
    for (opening.lastIndex = end; end < text.length && opening.test(text); opening.lastIndex = end) {
      const closed = groupEnd(text, opening.lastIndex - 1);
      end = closed < 0 ? text.length : closed;
    }
    head.lastIndex = end;
    yield { source: text.slice(match.index, end), at: match.index };
  }
}

/** Comments go, but their signs stay, since each hides its line's end. */
export function withoutComments(source: string): string {
  return source.replace(/\\[^]|%[^\n]*/g, (token) => (token[0] === "%" ? "%" : token));
}

function unusedFields(document: TexDocument): Diagnostic[] {
  const unused = {
    class: !/^(article|standalone)$/.test(document.class),
    classoptions: !/^(\s|,|12pt|preview|tightpage|crop)*$/.test(document.classoptions),
    files: Object.keys(document.files).length > 0,
  };
  return Object.entries(unused)
    .filter(([, given]) => given)
    .map(([name]) =>
      warning(`\`${name}\` has no effect in MathJax.`, { pointer: `/${name}`, hint: NEEDS_TEX }),
    );
}

export function readPreamble(document: TexDocument): Preamble {
  const preamble: Preamble = { definitions: [], sans: false, warnings: unusedFields(document) };
  for (const part of ["requires", "template", "preamble"] as const) {
    const text = withoutComments(document[part]);
    for (const { source, at } of statements(text)) {
      if (/^%+$/.test(source) || NOTHING_TO_DO.test(source)) continue;
      const place = { pointer: `/${part}`, line: lineAt(text, at) };
      const warn = (message: string): number =>
        preamble.warnings.push(warning(message, { ...place, hint: NEEDS_TEX }));
      const packages = /^\\(usepackage|RequirePackage)/.test(source) && packagesIn(stripComments(source));
      if (packages) {
        for (const name of packages.keys())
          if (!HONOURED.has(name)) warn(`MathJax lacks the package ${excerpt(name)}, so it has no effect.`);
      } else if (SANS.test(source)) preamble.sans = true;
      else if (DEFINITIONS.has(/^\\([a-zA-Z]+)/.exec(source)?.[1] ?? "") && !PARAMETER.test(source))
        preamble.definitions.push({ source, place });
      else warn(`MathJax passes over ${excerpt(source)}.`);
    }
  }
  return preamble;
}

/** The habits that `tex` does not define for itself. */
export function habitsFor(tex: string): string {
  const own = definedIn(tex);
  return HABITS.filter((line) => ![...definedIn(line)].some((name) => own.has(name)))
    .map((line) => line.replace("provide", "new"))
    .concat(rareHabitsFor(tex))
    .join("");
}
