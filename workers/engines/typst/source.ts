/** The one file that Typst compiles: the wrapper, the template, the preamble, then the contents. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TypstDocument } from "../../../model/documents/typst.js";
import type { Place } from "../../../model/problem.js";
import { TEMPLATES_DIR } from "../../paths.js";

const WRAPPER = readFileSync(join(TEMPLATES_DIR, "fragment.typ"), "utf8").trimEnd();

/** The page width for a fragment that sizes things by its page and gives no `line_width`. */
const DEFAULT_LINE_WIDTH = 360;

/** On a page of automatic width, a share of the width is nothing, and what has that size vanishes. */
const RELATIVE_WIDTH =
  /\b(width|length|columns|start|end|dx|radius)\s*:\s*(\([^)]{0,200})?-?[\d.]+(%|fr\b)|\bh\([\d.]*fr|\b(polygon|curve\.\w+)\([^#]{0,200}?\(\s*-?[\d.]+%\s*,|\b(polygon|curve\.\w+)\([^\n]{0,200}?\d%\s*,|\brepeat[([]/;

/** The same through a variable. */
function namesRelativeWidth(source: string): boolean {
  const shares = new Set(
    Array.from(source.matchAll(/\blet +([\w-]+) *= *\(?[\d.]+(?:%|fr\b)/g), ([, name]) => name),
  );
  return (
    shares.size > 0 &&
    [...source.matchAll(/\b(?:width|length|columns) *: *\(?([\w-]+)/g)].some(([, name]) => shares.has(name))
  );
}

const PLAIN_LINE = /^[^\n#`]{1,500}$/;

/** A heading, a list item, a comment, a line break at the end, or a formula that may be displayed. */
const BLOCK = /^\s*([=+/-]|\d+\.)|\/[/*]|\\$|^(?:[^$]*\$[^$]*\$)*[^$]*\$\s/;

export interface TypstSource {
  text: string;
  /** The same with a marker for the last baseline. */
  marked: string;
  /** It is one paragraph of plain markup, which the marker cannot change: `marked` can stand for `text`. */
  plain: boolean;
  /** The width was chosen here, and says nothing of the fragment. */
  borrowedWidth: boolean;
  /** Where a line of `text` stands in the user's document. */
  locate(line: number): Place;
}

export function typstSource(document: TypstDocument): TypstSource {
  const { add_defaults: fragment, fontsize, line_width: lineWidth, template, preamble } = document;
  const contents = fragment ? document.contents.trimEnd() : document.contents;
  const borrowedWidth =
    fragment &&
    lineWidth === undefined &&
    (RELATIVE_WIDTH.test(contents) || namesRelativeWidth(contents)) &&
    !/#set page\([^)]*width/.test(contents);
  const width = lineWidth ?? (borrowedWidth ? DEFAULT_LINE_WIDTH : undefined);
  const settings = [
    fragment ? WRAPPER : "",
    width === undefined ? "" : `#set page(width: ${width}pt)`,
    fragment || fontsize !== 12 ? `#set text(size: ${fontsize}pt)` : "",
  ];
  const parts: [pointer: string | undefined, text: string][] = [
    [undefined, settings.join("\n")],
    ["/template", template],
    ["/preamble", preamble],
    ["/contents", contents],
  ];
  const text = parts.map(([, part]) => part).join("\n");
  return {
    text,
    marked: `${text}\n#figtex-baseline`,
    plain: fragment && PLAIN_LINE.test(contents) && !BLOCK.test(contents) && `${template}${preamble}` === "",
    borrowedWidth,
    locate(line) {
      let rest = line;
      for (const [pointer, part] of parts) {
        const lines = part.split("\n").length;
        if (rest <= lines || pointer === "/contents")
          return pointer ? { pointer, line: Math.min(rest, lines) } : {};
        rest -= lines;
      }
      return {};
    },
  };
}
