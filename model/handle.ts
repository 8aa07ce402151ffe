import { Type } from "@sinclair/typebox";
import type { Static } from "@sinclair/typebox";
import type { Document } from "./documents/index.js";
import type { Compiled } from "./drawing.js";
import { mainPage } from "./drawing.js";
import { Hash, oneOf, optional } from "./schema/fields.js";

export const DiagnosticSchema = Type.Object({
  severity: oneOf(["error", "warning"]),
  message: Type.String({ description: "States the fault." }),
  line: optional(Type.Integer(), "Counts from 1 in the user's own text."),
  hint: optional(Type.String(), "Gives the fix."),
  pointer: optional(Type.String(), "The JSON pointer of the part at fault."),
});

const SIZE = { width: Type.Number(), height: Type.Number() };
const BoxSchema = Type.Object({ x: Type.Number(), y: Type.Number(), ...SIZE });

const PlacementSchema = Type.Object({
  ...BoxSchema.properties,
  page: optional(Type.Integer(), "The label's page, where there are several."),
  offset: optional(
    Type.Tuple([Type.Number(), Type.Number()]),
    "For a label that placed itself: the `offset` that puts it there by hand.",
  ),
  leader: optional(Type.Boolean(), "True where a label that placed itself has a line to its point."),
  overlaps: optional(Type.Boolean(), "True where a label that placed itself found no free place."),
});

const BlockSchema = Type.Object({
  ...BoxSchema.properties,
  limits: optional(
    Type.Array(Type.Number()),
    "The data at an Axis's left, right, bottom and top, or a Colorbar's ends.",
  ),
  xscale: optional(Type.String(), "Axis: the scale of x."),
  yscale: optional(Type.String(), "Axis: the scale of y."),
  blocks: optional(Type.Array(Type.Unknown()), "GridLayout: its own blocks, in the same form."),
});

export const HandleSchema = Type.Object({
  hash: Hash,
  type: Type.String(),
  engine: Type.String({ description: "What made the drawing." }),
  pages: Type.Integer(),
  page: optional(Type.Integer(), "The page that the handle measures, where there are several."),
  page_sizes: optional(Type.Array(Type.Object(SIZE)), "Each page's size, where there are several."),
  ...SIZE,
  depth: Type.Number({ description: "From the bottom edge up to the baseline; 0 where there is none." }),
  warnings: Type.Array(DiagnosticSchema),
  links: Type.Record(Type.String(), Type.String()),
  origin: optional(Type.Tuple([Type.Number(), Type.Number()]), "Overlay: the base's top left on the canvas."),
  placements: optional(Type.Array(PlacementSchema), "The box of each placed label, in order."),
  blocks: optional(Type.Array(BlockSchema), "Figure: the box of each block, in order."),
});

export type Handle = Static<typeof HandleSchema>;

const ENGINE_OF: Record<string, string> = { TypstDocument: "typst", EPSDocument: "ghostscript" };

/** What makes the document's drawing. */
export function engineOf(document: Document): string {
  if (document.type === "TEXDocument") return document.engine;
  return ENGINE_OF[document.type] ?? document.type.replace("Document", "").toLowerCase();
}

export function documentPath(hash: string): string {
  return `/v1/documents/${hash}`;
}

export function makeHandle(hash: string, document: Document, compiled: Compiled): Handle {
  const { width, height, depth } = mainPage(compiled);
  const { pages, page = 0, warnings } = compiled;
  const self = documentPath(hash);
  return {
    hash,
    type: document.type,
    engine: engineOf(document),
    pages: pages.length,
    ...(pages.length > 1 && {
      page,
      page_sizes: pages.map((each) => ({ width: each.width, height: each.height })),
    }),
    width,
    height,
    depth,
    warnings,
    ...compiled.extras,
    links: { self, svg: `${self}.svg`, pdf: `${self}.pdf`, png: `${self}.png` },
  };
}
