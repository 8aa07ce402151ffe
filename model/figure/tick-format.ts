/** Tick formats, as Makie and Python write them: "{:.2f} kg". */
import { formatSpecifier } from "d3-format";

export interface TickFormat {
  before: string;
  /** For d3-format, whose language is Python's. */
  specifier: string;
  after: string;
}

/** Also reads "%.2f" and a bare ".2f". Undefined if the text is no format. */
export function parseTickFormat(text: string): TickFormat | undefined {
  const found = /\{0?:([^{}]*)\}/.exec(text) ?? /\{()\}/.exec(text) ?? /%([+\d.]*[defg])/.exec(text);
  const format = found
    ? {
        before: text.slice(0, found.index),
        specifier: found[1]!,
        after: text.slice(found.index + found[0].length),
      }
    : { before: "", specifier: text, after: "" };
  try {
    const { type, width = 0, symbol } = formatSpecifier(format.specifier);
    return /^[defgrs%]?$/.test(type) && width <= 40 && !symbol ? format : undefined;
  } catch {
    return undefined;
  }
}
