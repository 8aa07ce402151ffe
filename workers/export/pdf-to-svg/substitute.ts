/** Outlines from this machine's fonts, for a font that is neither embedded nor a standard one. */
import { convertSVGTextToPath, createCanvas, GlobalFonts } from "@napi-rs/canvas";
import svgpath from "svgpath";
import { bundledFontDir } from "../../fonts.js";
import { element } from "./markup.js";
import type { Outline, Segment } from "./outline.js";
import type { Font, Glyph } from "./read/font.js";
import { EM } from "./read/font.js";

const GENERIC: Record<string, string> = { serif: "DejaVu Serif", monospace: "DejaVu Sans Mono" };

let installed: string[] | undefined;

function letters(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, "");
}

/** The family that the font is named after, then a bundled one of its kind, then all the others. */
function families(font: Font): string[] {
  if (!installed) {
    // Task processes start without them, since few pages need any.
    (GlobalFonts as unknown as { loadSystemFonts(): void }).loadSystemFonts();
    GlobalFonts.loadFontsFromDir(bundledFontDir());
    installed = GlobalFonts.families.map(({ family }) => family).filter((name) => /^[\w -]+$/.test(name));
    installed.sort();
  }
  const named = installed.findLast((family) => letters(font.name).startsWith(letters(family)));
  return [...(named ? [named] : []), GENERIC[font.fallbackName] ?? "DejaVu Sans", ...installed];
}

function isBold({ name }: Font): boolean {
  return /bold|black/i.test(name);
}

function pathOf(text: string, family: string, font: Font): string {
  const style = {
    "font-family": family,
    "font-size": EM,
    "font-weight": isBold(font) && "bold",
    "font-style": /italic|oblique/i.test(font.name) && "italic",
  };
  const escaped = [...text].map((character) => `&#${character.codePointAt(0)};`).join("");
  const root = { xmlns: "http://www.w3.org/2000/svg", width: 4 * EM, height: 4 * EM };
  const svg = convertSVGTextToPath(element("svg", root, element("text", { ...style, y: EM }, escaped)));
  return [...svg.toString().matchAll(/ d="([^"]*)"/g)].map((match) => match[1]).join("");
}

/** A code point that is no character, so that every font answers with its mark for a missing one. */
const NO_CHARACTER = "\uFDD0";

export function substituteOutline(font: Font, { unicode, width }: Glyph): Outline {
  if (!/^[^\p{C}\s]+$/u.test(unicode)) return [];
  const candidates = families(font);
  const has = (family: string): boolean => {
    const path = pathOf(unicode, family, font);
    return path !== "" && path !== pathOf(NO_CHARACTER, family, font);
  };
  const family = candidates.find(has) ?? candidates[0]!;
  const context = createCanvas(1, 1).getContext("2d");
  context.font = `${isBold(font) ? "bold " : ""}${EM}px "${family}"`;
  // A glyph wider than the one that it stands in for would run into its neighbour.
  const squeeze = width > 0 ? Math.min(1, width / context.measureText(unicode).width) : 1;
  const outline: Outline = [];
  svgpath(pathOf(unicode, family, font))
    .matrix([squeeze, 0, 0, -1, 0, 0])
    .abs()
    .iterate(([command, ...points]) => {
      outline.push({ command: command.toLowerCase() as Segment["command"], points: points as number[] });
    });
  return outline;
}
