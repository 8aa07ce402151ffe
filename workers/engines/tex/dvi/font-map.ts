/** pdfTeX's map from a TeX font to its outlines, and the encoding and glyph name files beside it. */

export interface MapEntry {
  postScriptName: string;
  fontFile: string | undefined;
  encodingFile: string | undefined;
  slant: number;
  extend: number;
}

/** The line of `map` for one font. The map is long and few of its fonts are used, so it stays text. */
export function mapEntry(map: string, font: string): MapEntry | undefined {
  const start = `\n${map}`.indexOf(`\n${font} `);
  if (start < 0) return undefined;
  const line = map.slice(start, `${map}\n`.indexOf("\n", start));
  const files = Array.from(line.matchAll(/<[<[]?\s*([^\s"<]+)/g), ([, name]) => name!);
  const effect = (name: string): string | undefined => new RegExp(`([-\\d.]+)\\s+${name}`).exec(line)?.[1];
  return {
    postScriptName: /^\S+\s+([^\s"<]+)/.exec(line)?.[1] ?? font,
    fontFile: files.find((name) => /\.pf[ab]$/.test(name)),
    encodingFile: files.find((name) => name.endsWith(".enc")),
    slant: Number(effect("SlantFont") ?? 0),
    extend: Number(effect("ExtendFont") ?? 1),
  };
}

/** The glyph names of an encoding file, by code. */
export function readEncoding(text: string): string[] {
  const vector = /\[([^\]]*)\]/.exec(text.replace(/%.*/g, ""))?.[1] ?? "";
  return Array.from(vector.matchAll(/\/([^\s/]+)/g), ([, name]) => name!);
}

/** The text that each glyph name stands for, from glyphtounicode.tex. */
export function readGlyphNames(text: string): Map<string, string> {
  const entries = text.matchAll(/\\pdfglyphtounicode\{([^}]+)\}\{([\dA-F ]+)\}/g);
  return new Map(
    Array.from(entries, ([, name, units]) => [
      name!,
      Buffer.from(units!.replaceAll(" ", ""), "hex").swap16().toString("utf16le"),
    ]),
  );
}

/** The math fonts name the sizes and the pieces of a symbol by a suffix. */
const VARIANT = /(\..*|[bB]igg?|text|display|wide(r|st)?|tp|bt|ex|mid|vertex|low)$/;

/** TeX's math fonts give these names to Greek letters; the list of names has them as a unit or an operator. */
const GREEK: Record<string, string> = { mu: "μ", Delta: "Δ", Omega: "Ω" };

export function glyphText(name: string, names: Map<string, string>): string {
  const code = /^(?:uni|u)([\dA-F]{4,5})$/.exec(name)?.[1];
  if (code) return String.fromCodePoint(parseInt(code, 16));
  return (
    (Object.hasOwn(GREEK, name) ? GREEK[name] : names.get(name)) ?? names.get(name.replace(VARIANT, "")) ?? ""
  );
}
