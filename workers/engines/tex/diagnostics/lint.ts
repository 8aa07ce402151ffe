import type { TexDocument } from "../../../../model/documents/tex.js";
import type { Diagnostic } from "../../../../model/problem.js";
import { lineAt, warning } from "../../../../model/problem.js";
import { splitLabel } from "../../../../model/tex/label.js";

/** The fields that only a fragment has, with their defaults. */
const FRAGMENT_FIELDS = {
  class: "article",
  classoptions: "12pt",
  mode: "text",
  escape: false,
  line_width: undefined,
} as const;

const MOST_WARNINGS = 10;

/** A % straight after a digit was most likely meant as a percent sign. */
function lostPercents({ contents, escape, add_defaults: fragment }: TexDocument): Diagnostic[] {
  if (escape && fragment) return [];
  const comments = [...contents.matchAll(/\\[^]|%.*/g)].filter(
    ({ 0: found, index }) => found[0] === "%" && /\d/.test(contents[index - 1] ?? ""),
  );
  return comments.slice(0, MOST_WARNINGS).map(({ index }) =>
    warning("A % after a digit starts a comment, and the rest of the line is not set.", {
      pointer: "/contents",
      line: lineAt(contents, index),
      hint: "Write \\% for a percent sign, or set `escape`.",
    }),
  );
}

/** These fonts have other symbols where small letters and digits would be, and TeX sets them without a word. */
function wrongAlphabets({
  contents,
  add_defaults: fragment,
  preamble,
  template,
  engine,
}: TexDocument): Diagnostic[] {
  const found = /\\(mathbb|mathcal)(?:\{[A-Z]{0,20}| )([a-jl-z\d])/.exec(contents);
  if (!found || !fragment || engine === "mathjax" || `${template}${preamble}`.includes("\\usepackage"))
    return [];
  const message = `\\${found[1]} has capital letters only, so "${found[2]}" comes out as another symbol.`;
  return [
    warning(message, {
      pointer: "/contents",
      line: lineAt(contents, found.index),
      hint: "Load unicode-math, whose alphabets are whole.",
    }),
  ];
}

const MISREADINGS = [
  {
    kind: "text",
    sign: /(?<!\\)[_^]\{|(?<!\\)#(?:frac|sqrt|bar|it|bf|splitline)\{/,
    message: "Outside math, _, ^ and # are ordinary characters, and braces are not shown.",
    hint: "Put the formula between $ signs, with \\ where ROOT has #.",
  },
  {
    kind: "text",
    sign: /(?<=(?<!\\)[\s([=])~(?= ?\.?\d)|^~(?=[\d.]+[%a-zA-Z ])|(?<=[\p{L}\d] )~(?= \p{L})/u,
    message: "A ~ is a space in TeX, and shows nothing.",
    hint: "Write $\\sim$ for the sign.",
  },
  {
    kind: "math",
    sign: /^\$(?![^]*\\(?:begin|substack))[^]*?(?<!\\)\\\\(?:alpha|beta|gamma|[dD]elta|theta|lambda|mu|pi|rho|sigma|tau|phi|[oO]mega|times|circ|frac|sqrt|log|math[a-z]{2,7}|text[a-z]{0,2})(?![a-zA-Z])/,
    message: "A doubled backslash breaks the line, and the command's name after it is set as letters.",
    hint: "The text was escaped once too often: TeX must get one backslash.",
  },
];

/** Labels that TeX sets without a word, though not as they were meant. */
function misreadings({ contents, escape, mode, add_defaults: fragment }: TexDocument): Diagnostic[] {
  if (!escape || !fragment || mode !== "text" || !/[_^]\{|[#~]|\\\\/.test(contents)) return [];
  const segments = splitLabel(contents);
  return MISREADINGS.flatMap(({ kind, sign, message, hint }) => {
    const found = segments.find((segment) => segment.kind === kind && sign.test(segment.source));
    const line = found && lineAt(contents, contents.indexOf(found.source) + found.source.search(sign));
    return line ? [warning(message, { pointer: "/contents", line, hint })] : [];
  });
}

function unusedFields(document: TexDocument): Diagnostic[] {
  if (document.add_defaults) return [];
  return Object.entries(FRAGMENT_FIELDS)
    .filter(([name, value]) => document[name as keyof typeof FRAGMENT_FIELDS] !== value)
    .map(([name]) => warning(`\`${name}\` has no effect on a complete document.`, { pointer: `/${name}` }));
}

/** What the source alone shows to be amiss, on any engine. */
export function lint(document: TexDocument): Diagnostic[] {
  return [
    ...lostPercents(document),
    ...wrongAlphabets(document),
    ...misreadings(document),
    ...unusedFields(document),
  ];
}
