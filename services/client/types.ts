/** What the client sends and receives, typed from the service's own schemas. */
import type { Static, TSchema } from "@sinclair/typebox";
import type { Batch } from "../../model/batch.js";
import type { FigureSchema } from "../../model/documents/figure.js";
import type { Document as Normalised } from "../../model/documents/index.js";
import type { Templates } from "../../model/documents/kind.js";
import type { OverlaySchema } from "../../model/documents/overlay.js";
import type { EpsSchema, ImageSchema, PdfSchema, SvgSchema } from "../../model/documents/pictures.js";
import type { TexSchema } from "../../model/documents/tex.js";
import type { TypstSchema } from "../../model/documents/typst.js";
import type { VegaSchema } from "../../model/documents/vega.js";
import type { Capabilities, TexEngine } from "../../model/engines.js";
import type { BlockInput } from "../../model/figure/blocks/index.js";
import type { PlotInput } from "../../model/figure/plots/index.js";
import type { Handle } from "../../model/handle.js";
import type { Limits } from "../../model/limits.js";
import type { ProblemJson } from "../../model/problem.js";
import type { RenditionSchema } from "../../model/rendition.js";
import type { Reference } from "../../model/schema/fields.js";

export type { BatchProgress } from "../../model/batch.js";
export type { Handle } from "../../model/handle.js";
export type { Diagnostic, ProblemJson } from "../../model/problem.js";
export type { Reference } from "../../model/schema/fields.js";

/** A type of document, under its full name or its short one. */
type Named<S extends TSchema, Short extends string> = Omit<Static<S>, "type"> & {
  type: Short | (Static<S> extends { type: infer Full } ? Full : never);
};

export type TEXDocument = Omit<Named<typeof TexSchema, "tex">, "fallback">;
export type TypstDocument = Named<typeof TypstSchema, "typst">;
export type SVGDocument = Named<typeof SvgSchema, "svg">;
export type PDFDocument = Named<typeof PdfSchema, "pdf">;
export type EPSDocument = Named<typeof EpsSchema, "eps">;
export type ImageDocument = Named<typeof ImageSchema, "image">;
export type Overlay = Static<typeof OverlaySchema>;
export type VegaLite = Named<typeof VegaSchema, "vega-lite" | "vega">;

/** The schemas leave the parts of a figure to their tables, so their types are joined up here. */
type WithParts<Part> = Part extends { type: "Axis" }
  ? Omit<Part, "plots"> & { plots?: Plot[] }
  : Part extends { type: "Figure" | "GridLayout" }
    ? Omit<Part, "blocks"> & { blocks?: Block[] }
    : Part;

export type Plot = PlotInput;
export type Block = WithParts<BlockInput>;
export type Figure = WithParts<Static<typeof FigureSchema>>;

type Described =
  | TEXDocument
  | TypstDocument
  | SVGDocument
  | PDFDocument
  | EPSDocument
  | ImageDocument
  | Overlay
  | Figure
  | VegaLite;

/** A type of document that the service has and the list above lacks is accepted, with its fields unchecked. */
type Others<Type = Exclude<Normalised["type"], Described["type"]>> = Type extends string
  ? { type: Type; [field: string]: unknown }
  : never;

/** Any document: one written out, a label as a bare string, or `{hash}` (a handle will do). */
export type FigtexDocument = Described | Others | string | Reference;

/** A file as it is, or a form that holds a main file and the files that it reads. */
export type RawFile = Uint8Array | ArrayBuffer | Blob | FormData;

/** A format and its options. */
export type Rendition = Static<typeof RenditionSchema>;

export interface Abortable {
  signal?: AbortSignal | undefined;
}

export interface Picture {
  bytes: Uint8Array;
  mediaType: string;
  hash: string;
}

/** A picture with its document's canvas, in pt, and the number of warnings that its handle holds. */
export interface Rendered extends Picture, Pick<Handle, "width" | "height" | "depth"> {
  warnings: number;
}

export type Label = Handle & { svg: string };

/** The answer of `GET /v1/engines`. */
export interface Engines extends Capabilities {
  queue: string;
  default_engine: TexEngine | "auto";
  default_template: string | null;
  templates: Templates;
  limits: Limits;
}

/** Null while the document is pending, or if the batch was cancelled first. */
export type BatchResult = (Handle & { svg?: string }) | { error: ProblemJson } | null;

export type BatchPage = Omit<Batch, "results"> & { results: BatchResult[] };
