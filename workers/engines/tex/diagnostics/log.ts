/** Reads a TeX log: the error, the lost characters, and the warnings that change what the reader sees. */
import type { TexDocument } from "../../../../model/documents/tex.js";
import type { Diagnostic, Place } from "../../../../model/problem.js";
import { excerpt, lineAt, nameCharacter, pointerTo, Problem, warning } from "../../../../model/problem.js";
import { stripComments, unmatchedBrace } from "../../../../model/tex/tokens.js";
import { missingGlyph } from "../../missing-glyph.js";
import { hintFor } from "./hints.js";
import { fileOf, PARTS } from "../source/files.js";

/** An error as TeX prints it with and without --file-line-error, and as tectonic does. */
const ERROR = /^(?:(?:error: )?(?:\.\/)?([^\s:()][^:\n]*\.\w+):(\d+): |! ?)(.+)((?:\n\(\w[\w-]*\) +.*)*)/gm;

/** These only say that TeX gave up after an error. */
const GAVE_UP = /^(Emergency stop| ?==> Fatal error)/;

/** The user's texts, by the name of the file that TeX read each from. */
function userFiles(document: TexDocument): Map<string, { pointer: string; text: string }> {
  const files = Object.entries(document.files).map(([name, file]) => {
    const text = "contents" in file && !file.encoding ? file.contents : "";
    return [name, { pointer: pointerTo("/files", name), text }] as const;
  });
  return new Map([
    ...PARTS.toReversed().map(
      (part) => [fileOf(part), { pointer: `/${part}`, text: document[part] }] as const,
    ),
    ...files,
  ]);
}

/** Where the user's texts first have `needle`. */
function find(document: TexDocument, needle: string): Place | undefined {
  for (const { pointer, text } of userFiles(document).values()) {
    const at = (document.escape ? text : stripComments(text)).indexOf(needle);
    if (at >= 0) return { pointer, line: lineAt(document.escape ? text : stripComments(text), at) };
  }
  return undefined;
}

/** For an error that shows only once the contents have ended: the brace or the dollar sign that was left open. */
function lastResort({ contents, escape }: TexDocument): Place {
  const text = (escape ? contents : stripComments(contents)).trimEnd();
  const dollars = [...text.matchAll(/\\[^]|\$/g)].filter(([token]) => token === "$");
  const open = [unmatchedBrace(text), dollars.length % 2 === 1 ? dollars.at(-1)!.index : -1].find(
    (at) => at >= 0,
  );
  return { pointer: "/contents", line: lineAt(text, open ?? text.length) };
}

function locate(
  document: TexDocument,
  { file = "", line, needle }: { file: string | undefined; line: number; needle: string | undefined },
): Place {
  const own = userFiles(document).get(file) ?? userFiles(document).get(`${file}.tex`);
  if (!own) return (needle === undefined ? undefined : find(document, needle)) ?? lastResort(document);
  const lines = own.text.split("\n");
  // TeX reads some environments and arguments to their end before it looks inside them.
  const earlier =
    needle === undefined ? -1 : lines.slice(0, line).findLastIndex((text) => text.includes(needle));
  return { pointer: own.pointer, line: earlier >= 0 ? earlier + 1 : Math.min(line, lines.length) };
}

function lostCharacter(character: string, document: TexDocument): Problem {
  const unicode = document.engine !== "pdflatex";
  const hint = unicode
    ? "Install a font that has it on the workers, or choose one with fontspec."
    : "Set `engine` to auto or xelatex, which use every installed font.";
  return missingGlyph(character, { ...find(document, character), hint });
}

export function endsEarly(document: TexDocument): Problem {
  return new Problem("compile_error", "The fragment starts or ends a document of its own.", {
    pointer: "/contents",
    ...find(document, "{document}"),
    hint: "Leave \\begin{document} and \\end{document} out, or send a complete document with its \\documentclass.",
  });
}

/** The problem of a run that failed. */
export function texError(log: string, document: TexDocument): Problem {
  if (document.add_defaults && /\\(begin|end)\{document\}/.test(stripComments(document.contents)))
    return endsEarly(document);
  const errors = [...log.matchAll(ERROR)];
  const error = errors.find((match) => !GAVE_UP.test(match[3]!));
  const unfinished = log.includes("no legal \\end found")
    ? "The document ends without \\end{document}."
    : "TeX stopped without a message.";
  const [, file, line, first = unfinished, more = ""] = error ?? [];
  const code = /Unicode character .*\(U\+([\dA-F]+)\)/.exec(first)?.[1];
  if (code) return lostCharacter(String.fromCodePoint(parseInt(code, 16)), document);
  // Tectonic names the place on the terminal, and shows the source after the same message in its log.
  const shown = errors.find((match) => match[3]!.startsWith(first) && !match[0].startsWith("error: "));
  const context = shown ? log.slice(shown.index + shown[0].length, shown.index + shown[0].length + 2000) : "";
  const command = first.startsWith("Undefined control sequence")
    ? /^\n?.*?(\\[a-zA-Z@]+|\\.) *\n/.exec(context)?.[1]
    : undefined;
  const stated = (first + more.replace(/\n\(\S+\) +/g, " "))
    .replace(/\\@@input|\\figtex[a-zA-Z@]*/g, "the fragment")
    .trim();
  const message = command ? `Undefined control sequence ${command}` : excerpt(stated, 500);
  const missingFile = /(?:File|find file) `(.*?)(?:\.\w+)?'/.exec(message)?.[1];
  const place = locate(document, { file, line: Number(line), needle: command ?? missingFile });
  const hint = hintFor(message);
  return new Problem("compile_error", message, { ...place, ...(hint && { hint }) });
}

const LOST = /^Missing character: There is no (.+?)(?: \((?:U\+|")([\dA-F]+)\))? in font (.*)!/gm;

/** Throws for a character that its font lacks. Text that TikZ discards is only warned of. */
function lostCharacters(log: string, document: TexDocument): Diagnostic[] {
  const lost = [...log.matchAll(LOST)];
  const [, shown, code, font] = lost.find((match) => match[3] !== "nullfont") ?? [];
  if (shown !== undefined) {
    const number = code ?? /^\^\^([\da-f]{2})$/.exec(shown)?.[1];
    const character = number ? String.fromCodePoint(parseInt(number, 16)) : shown;
    if (document.engine !== "pdflatex") throw lostCharacter(character, document);
    throw new Problem("missing_glyph", `The font ${font} has no character ${nameCharacter(character)}.`, {
      pointer: "/contents",
      hint: "Some math alphabets, such as \\mathscr, have capital letters only.",
    });
  }
  const stray = lost.map((match) => match[1]).join("");
  const hint = "Put text inside a \\node.";
  return stray.replaceAll(";", "") === ""
    ? []
    : [warning(`Text outside the nodes of a picture is not drawn: "${excerpt(stray)}".`, { hint })];
}

const WARNINGS: [pattern: RegExp, hint: string][] = [
  [
    /^(?:LaTeX|Package natbib) Warning: ((?:Reference|Citation) [`'](.*?)') on page \d+ (undefined)/gm,
    "Define it with \\label or \\bibitem.",
  ],
  [
    /^LaTeX Font Warning: (Font shape `(?!OM[SL]).*?' undefined)()\n\(Font\) +(using `.*?' instead)/gm,
    "Choose a font that has this style.",
  ],
  [
    /^LaTeX Font Warning: (Command (\\(?:tiny|[a-z]+size|small|large|Large|LARGE|[hH]uge|(?:un)?boldmath)) invalid in math mode)/gm,
    "Put it before the $ that opens the formula.",
  ],
  [
    /^Package pgf Warning: (Plot data file) `.*?'() (not found)/gm,
    "The plot is left out. Send its data in `files`, or write a function as \\draw plot (\\x, {…}): gnuplot is not run.",
  ],
  [/^LaTeX Warning: (Command (\\\S+) invalid in math mode)/gm, "Put it inside \\text{…}."],
];

/** The warnings of a run that succeeded. Throws if characters were lost. */
export function texWarnings(log: string, document: TexDocument): Diagnostic[] {
  const found = WARNINGS.flatMap(([pattern, hint]) =>
    Array.from(log.matchAll(pattern), ([, start, needle, end]) =>
      warning(`${[start, end].filter(Boolean).join(pattern.source.includes("Font") ? ", " : " ")}.`, {
        ...(needle && find(document, needle)),
        hint,
      }),
    ),
  );
  return [
    ...lostCharacters(log, document),
    ...new Map(found.map((each) => [each.message, each])).values(),
  ].slice(0, 50);
}

/** Whether another pass would change the result. */
export function wantsRerun(log: string): boolean {
  return /Rerun to get|Rerun LaTeX|[Pp]lease rerun|There were undefined references|No file figtex-job\.(toc|lof|lot|bbl)/.test(
    log,
  );
}
