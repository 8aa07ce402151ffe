/** The files that a TeX job is made of. Each of the user's texts is a file, so errors have its lines. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TexDocument } from "../../../../model/documents/tex.js";
import { definedIn, stripComments } from "../../../../model/tex/tokens.js";
import { TEMPLATES_DIR } from "../../../paths.js";
import type { Needs } from "./needs.js";
import { forThisRoute, picturesInPlace } from "./route.js";

export const JOB = "figtex-job";
export const DRIVER = `${JOB}.tex`;

/** The fields that hold the user's TeX. */
export const PARTS = ["requires", "template", "preamble", "contents"] as const;
export type Part = (typeof PARTS)[number];

export function fileOf(part: Part): string {
  return `figtex-${part}.tex`;
}

/** What a process prints once its preamble is read, and it waits for a line on its input. */
export const READY = "figtex:ready.";

function template(name: string): string {
  return readFileSync(join(TEMPLATES_DIR, name), "utf8");
}

const [CHARACTERS, FRAGMENT, HABITS] = ["characters.tex", "fragment.tex", "habits.tex"].map(template) as [
  string,
  string,
  string,
];
const HABIT_NAMES = definedIn(HABITS);

type Preambles = Record<Exclude<Part, "contents">, string>;

function input(part: Part, text: string): string {
  return text === "" ? "" : `\\input{${fileOf(part)}}`;
}

function preambleFiles(texts: Preambles): Record<string, string> {
  return Object.fromEntries(
    Object.entries(texts)
      .filter(([, text]) => text !== "")
      .map(([part, text]) => [fileOf(part as Part), `${text}\n`]),
  );
}

function classLine({ class: name, classoptions }: TexDocument): string {
  // A fragment is shipped as a box of its own, so standalone must not make pages of its pictures.
  const options =
    name === "standalone"
      ? `${classoptions},multi=false,preview=false,crop=false`.replace(/^,/, "")
      : classoptions;
  return `\\documentclass[${options}]{${name}}`;
}

/** All that a fragment's process reads before it is given the contents. */
export function fragmentFiles(document: TexDocument, texts: Preambles, needs: Needs): Record<string, string> {
  const unicode = document.engine !== "pdflatex";
  const driver = [
    "\\nonstopmode",
    CHARACTERS,
    FRAGMENT,
    input("requires", texts.requires),
    ...needs.options,
    // Math stays in the same Type 1 fonts on every engine, unless the preamble asks for unicode-math.
    unicode ? "\\PassOptionsToPackage{no-math}{fontspec}" : "",
    classLine(document),
    unicode ? "" : "\\usepackage[T1]{fontenc}",
    "\\usepackage{lmodern,amsmath,amssymb,xcolor,varwidth}\\figtexpagecolor",
    input("template", texts.template),
    "\\figtextextinmath",
    ...needs.before,
    input("preamble", texts.preamble),
    ...needs.after,
    picturesInPlace(texts.template + texts.preamble),
    "\\begin{document}",
    HABITS,
    "\\figtexready",
    `\\scrollmode\\immediate\\write16{${READY}}`,
  ];
  return { [DRIVER]: `${driver.filter(Boolean).join("\n")}\n`, ...preambleFiles(texts) };
}

/** TeX that makes room for the contents' own definitions of names that templates/habits.tex provides. */
export function freeHabits(contents: string): string {
  const own = [...definedIn(stripComments(contents))].filter(
    (name) => HABIT_NAMES.has(name) && !name.startsWith("figtex"),
  );
  return own.map((name) => `\\let\\${name}\\figtexundefined`).join("");
}

/** The files of a complete document. `fonts` declares the fallback fonts that its text was given. */
export function completeFiles(texts: Record<Part, string>, fonts: string): Record<string, string> {
  const { contents, ...preambles } = texts;
  const added = input("template", texts.template) + input("preamble", texts.preamble);
  const driver = [
    "\\nonstopmode",
    CHARACTERS,
    input("requires", texts.requires),
    added && `\\AddToHook{begindocument/before}{${added}}`,
    picturesInPlace(texts.preamble + contents),
    fonts && `\\AtBeginDocument{${fonts}}`,
    `\\csname @@input\\endcsname ${fileOf("contents")} `,
  ];
  return {
    [DRIVER]: `${driver.filter(Boolean).join("\n")}\n`,
    [fileOf("contents")]: `${forThisRoute(contents)}\n`,
    ...preambleFiles(preambles),
  };
}
