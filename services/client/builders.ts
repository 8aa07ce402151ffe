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

/** A call with fields, or with MakieTeX's `add_defaults`; or a template whose backslashes stay as typed. */
interface Builder<D> {
  (contents: string, options?: Options<D> | boolean): D;
  (contents: TemplateStringsArray, ...values: unknown[]): D;
}

function builder<D extends TEXDocument | TypstDocument>(type: D["type"]): Builder<D> {
  return (contents: TemplateStringsArray | string, ...rest: unknown[]) => {
    if (Array.isArray(contents) && "raw" in contents)
      return { type, contents: String.raw(contents as TemplateStringsArray, ...rest) } as D;
    const [options] = rest;
    return {
      type,
      contents,
      ...(typeof options === "boolean" ? { add_defaults: options } : (options as object)),
    } as D;
  };
}

/** TeX exactly: a fragment, or a complete document. */
export const texdoc: Builder<TEXDocument> = builder("TEXDocument");

export const typstdoc: Builder<TypstDocument> = builder("TypstDocument");

/** A document at a position: one of an Overlay's `labels`, or of an Axis's `plots`. */
export function teximg(
  tex: FigtexDocument | FigtexDocument[],
  options: Options<PlacedLabel> | [x: number, y: number],
): PlacedLabel & { type: "teximg" } {
  return { type: "teximg", tex, ...(Array.isArray(options) ? { position: options } : options) };
}

/** A document as a block of a Figure, at a row and a column. They come first, as in MakieTeX, or as `at`. */
export function LTeX(at: LTeXBlock["at"], tex: FigtexDocument, options?: Options<LTeXBlock>): LTeXBlock;
export function LTeX(tex: FigtexDocument, options?: Omit<LTeXBlock, "type" | "tex">): LTeXBlock;
export function LTeX(first: unknown, second?: unknown, options?: object): object {
  return Array.isArray(first ?? [])
    ? { type: "LTeX", at: first, tex: second, ...options }
    : { type: "LTeX", tex: first, ...(second as object) };
}
