/** Documents and their parts, under MakieTeX's names. Each gives plain JSON. */
import { holdsMath } from "../../model/tex/label.js";
import type { Block, FigtexDocument, Overlay, TEXDocument, TypstDocument } from "./types.js";

type Options<D> = Omit<D, "type" | "contents" | "tex" | "at">;

export type PlacedLabel = NonNullable<Overlay["labels"]>[number];

type LTeXBlock = Extract<Block, { type: "LTeX" }>;

/** A label whose backslashes stay as typed. Text with no dollar sign is math: L`\alpha` is "$\\alpha$". */
export function L(text: TemplateStringsArray | string, ...values: unknown[]): string {
  const label = typeof text === "string" ? text : String.raw(text, ...values);
  const delimited = label.replace(/\\[^]/g, "").includes("$") || holdsMath(label);
  return delimited || label.trim() === "" ? label : `$${label}$`;
}

/** TeX exactly: a fragment, or a complete document. */
export function texdoc(contents: string, options: Options<TEXDocument> = {}): TEXDocument {
  return { type: "TEXDocument", contents, ...options };
}

export function typstdoc(contents: string, options: Options<TypstDocument> = {}): TypstDocument {
  return { type: "TypstDocument", contents, ...options };
}

/** A document at a position: one of an Overlay's `labels`, or of an Axis's `plots`. */
export function teximg(
  tex: FigtexDocument | FigtexDocument[],
  options: Options<PlacedLabel>,
): PlacedLabel & { type: "teximg" } {
  return { type: "teximg", tex, ...options };
}

/** A document as a block of a Figure, at a row and a column. */
export function LTeX(at: LTeXBlock["at"], tex: FigtexDocument, options: Options<LTeXBlock> = {}): LTeXBlock {
  return { type: "LTeX", at, tex, ...options };
}
