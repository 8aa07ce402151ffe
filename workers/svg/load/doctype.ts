/** The DOCTYPE's internal entities, which Illustrator uses for namespaces and styles. */
import { lineAt } from "../../../model/problem.js";
import { invalidSvg, svgTooLarge } from "../faults.js";

const MAX_NESTING = 16;
/** What entities may add to a file, beyond ten times its own length. */
const FREE_CHARACTERS = 1_000_000;
const REFERENCE = /&([\w.:-]{1,200});/g;
const DECLARATION = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)'|(?:SYSTEM|PUBLIC)\b)/g;

/** Where the DOCTYPE that starts at `start` ends. */
function doctypeEnd(text: string, start: number): number {
  const closers: Record<string, string> = { '"': '"', "'": "'", "<!--": "-->" };
  const token = /<!--|["'[\]>]/g;
  let inSubset = false;
  token.lastIndex = start;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const closer = closers[match[0]];
    if (closer) {
      const at = text.indexOf(closer, token.lastIndex);
      if (at < 0) break;
      token.lastIndex = at + closer.length;
    } else if (match[0] !== ">") inSubset = match[0] === "[";
    else if (!inSubset) return token.lastIndex;
  }
  throw invalidSvg("The SVG's DOCTYPE is never closed.", "Close it, or remove it.", lineAt(text, start));
}

/**
 * The text without its DOCTYPE and with internal entities written out, each line where it was.
 * External entities become nothing, and `external` names them.
 */
export function expandDoctype(source: string, maxLength: number): { text: string; external: string[] } {
  const first = /<!DOCTYPE|<(?:[\w.-]+:)?svg[\s>]/i.exec(source);
  if (!first?.[0].startsWith("<!")) return { text: source, external: [] };
  const end = doctypeEnd(source, first.index);
  const doctype = source.slice(first.index, end);
  const values = new Map<string, string>();
  const external: string[] = [];
  for (const [, name = "", double, single] of doctype.matchAll(DECLARATION)) {
    if (values.has(name) || /^(lt|gt|amp|quot|apos)$/.test(name)) continue;
    if ((double ?? single) === undefined) external.push(`&${name};`);
    const value = (double ?? single ?? "").replaceAll("\n", " ");
    values.set(name, value.includes("<") ? value : value.replaceAll('"', "&#34;").replaceAll("'", "&#39;"));
  }

  let budget = Math.min(maxLength, FREE_CHARACTERS + 10 * source.length);
  const expand = (text: string, depth: number): string =>
    text.replace(REFERENCE, (reference, name: string) => {
      const value = values.get(name);
      if (value === undefined) return reference;
      budget -= value.length + 1;
      if (budget < 0 || depth > MAX_NESTING)
        throw svgTooLarge("The SVG's entities expand too far.", "Write out the DOCTYPE's entities.");
      return expand(value, depth + 1);
    });
  const body = values.size > 0 ? expand(source.slice(end), 0) : source.slice(end);
  return { text: source.slice(0, first.index) + doctype.replace(/[^\n]+/g, "") + body, external };
}
