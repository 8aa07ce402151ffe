/** Refuses JSON whose shape alone would take the stack or the memory, before it is parsed. */
import { Problem } from "../../../model/problem.js";

/** Far deeper than documents nested to their limit, and far less than code that recurses can bear. */
const MOST_DEPTH = 256;

/** Twice what a figure of two million points has, with each point an array of its own. */
const MOST_CONTAINERS = 4_000_000;

const [QUOTE, BACKSLASH, BRACKET, END_BRACKET, BRACE, END_BRACE] = Array.from('"\\[]{}', (each) =>
  each.charCodeAt(0),
);

/** The offset of the quote that ends the string which opens at `start`. */
function stringEnd(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((at - before) % 2 === 1) return at;
  }
  return text.length;
}

export function checkJsonShape(text: string, subject: string): void {
  let [depth, containers] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = stringEnd(text, at);
    else if (code === END_BRACKET || code === END_BRACE) depth--;
    else if (code === BRACKET || code === BRACE) {
      if (++depth > MOST_DEPTH)
        throw new Problem("too_large", `${subject} is nested more than ${MOST_DEPTH} deep.`);
      if (++containers > MOST_CONTAINERS) {
        throw new Problem("too_large", `${subject} has more than ${MOST_CONTAINERS} arrays and objects.`, {
          hint: "Give data as long arrays of numbers, or split the request.",
        });
      }
    }
  }
}
