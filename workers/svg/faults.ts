/** How the SVG modules report what is wrong with a file. */
import type { Diagnostic } from "../../model/problem.js";
import { lineAt, Problem, warning } from "../../model/problem.js";
import type { Element } from "./tree/dom.js";

const POINTER = "/contents";

export function invalidSvg(message: string, hint: string, line = 1): Problem {
  return new Problem("invalid_document", message, { line, hint, pointer: POINTER });
}

export function svgTooLarge(message: string, hint: string): Problem {
  return new Problem("too_large", message, { hint, pointer: POINTER });
}

const WARNINGS = {
  script: ["Scripts and event handlers were removed from the SVG.", "Export the figure as it is drawn."],
  outside: ["References to other files and sites were removed from the SVG.", "Embed them as data: URLs."],
  link: ["Links were removed from the SVG; what they held is kept.", "Add links in the page that shows it."],
  animation: ["Animation was removed from the SVG.", "Export the frame that you want."],
  html: [
    "HTML in a foreignObject was turned into plain text.",
    "Export labels as SVG text for exact layout.",
  ],
  unknown: ["Elements that cannot be drawn were removed from the SVG.", "Export it as plain SVG."],
  image: ["An embedded image could not be read and was removed.", "Embed it as PNG, JPEG, WebP, GIF or SVG."],
  webFont: ["Embedded fonts show in SVG output only.", "Install the font, or export text as outlines."],
  shape: ["Clip paths written as CSS shapes show in SVG output only.", "Use a <clipPath> element."],
  glyph: ["No font has some characters of the SVG's text.", "Install a font that has them."],
} as const;

/** Collects one warning of each kind, with the first few things it applies to. */
export class Findings {
  private readonly found = new Map<keyof typeof WARNINGS, { names: Set<string>; offset: number | null }>();

  /** The text that elements' offsets count in. */
  source = "";

  add(kind: keyof typeof WARNINGS, where?: Element, name?: string): void {
    const entry = this.found.get(kind) ?? { names: new Set(), offset: where?.startIndex ?? null };
    this.found.set(kind, entry);
    if (name) entry.names.add(name);
  }

  warnings(): Diagnostic[] {
    return [...this.found].map(([kind, { names, offset }]) => {
      const [message, hint] = WARNINGS[kind];
      const list = [...names].slice(0, 5).join(", ") + (names.size > 5 ? ` and ${names.size - 5} more` : "");
      return warning(list ? `${message.slice(0, -1)}: ${list}.` : message, {
        hint,
        pointer: POINTER,
        ...(offset !== null && { line: lineAt(this.source, offset) }),
      });
    });
  }
}
