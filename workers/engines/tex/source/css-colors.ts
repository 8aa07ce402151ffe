/** The CSS colour names that a source uses and xcolor lacks, as matplotlib and MathJax know them. */
import { parseColor } from "../../../../model/color.js";

const XCOLOR_NAMES = new Set(
  "red green blue brown lime orange pink purple teal violet cyan magenta yellow olive black darkgray gray lightgray white".split(
    " ",
  ),
);

const USE = /\\(?:textcolor|color|colorbox) *\{([a-z]{3,20})[!}]/g;
const DEFINITION = /\\(?:definecolor|colorlet) *\{([a-z]{3,20})\}/g;

function namesIn(source: string, pattern: RegExp): Set<string> {
  return new Set(Array.from(source.matchAll(pattern), ([, name]) => name!));
}

export function cssColorLines(source: string): string[] {
  if (!source.includes("color")) return [];
  const own = namesIn(source, DEFINITION);
  return [...namesIn(source, USE)].sort().flatMap((name) => {
    // Letters up to f alone would be read as hex digits.
    const color =
      XCOLOR_NAMES.has(name) || own.has(name) || !/[g-z]/.test(name) ? undefined : parseColor(name);
    return color?.length === 7 ? [`\\providecolor{${name}}{HTML}{${color.slice(1).toUpperCase()}}`] : [];
  });
}
