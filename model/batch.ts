/** A batch as it goes over HTTP. */
import type { Static } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { DiagnosticSchema, HandleSchema } from "./handle.js";
import { RenditionSchema } from "./rendition.js";
import { AnyDocument, fields, oneOf, optional, withDefault } from "./schema/fields.js";

export const RESULTS_A_PAGE = 1000;
export const MOST_RENDITIONS = 32;

/** What a batch takes beside its documents: in a JSON body, or in the query. */
export const BATCH_OPTIONS = {
  renditions: optional(
    Type.Array(RenditionSchema, { maxItems: MOST_RENDITIONS }),
    "Made for every document. In a query: JSON, or formats with commas between.",
  ),
  inline: optional(oneOf(["svg"]), "Adds `svg` to each handle: the first SVG rendition, or the plain one."),
};

export const BatchRequestSchema = fields({ documents: Type.Array(AnyDocument), ...BATCH_OPTIONS });

export const BATCH_PAGE_OPTIONS = {
  offset: withDefault(Type.Integer({ minimum: 0 }), 0, "The first result of the page, from 0."),
  limit: withDefault(Type.Integer({ minimum: 0 }), RESULTS_A_PAGE, "The most results; at most 1,000 come."),
};

/** Where a batch stands; also the data of each of its events. */
export const BatchProgressSchema = Type.Object({
  id: Type.String({ description: "Cannot be guessed." }),
  status: oneOf(["queued", "running", "done", "cancelled"]),
  total: Type.Integer(),
  done: Type.Integer({ description: "Documents that ended with a handle." }),
  failed: Type.Integer({ description: "Documents that ended with an error." }),
});

export const BatchResultSchema = Type.Union([
  Type.Object({ ...HandleSchema.properties, svg: optional(Type.String(), "With `inline`.") }),
  Type.Object({
    error: Type.Object({
      type: Type.String(),
      title: Type.String(),
      status: Type.Integer(),
      code: Type.String(),
      detail: Type.String(),
      diagnostics: Type.Array(DiagnosticSchema),
    }),
  }),
  Type.Null({ description: "Pending, or cancelled before its turn." }),
]);

export const BatchSchema = Type.Object({
  ...BatchProgressSchema.properties,
  offset: Type.Integer({ description: "The place of this page's first result." }),
  links: Type.Object({
    self: Type.String(),
    events: Type.String(),
    archive: Type.String(),
    next: optional(Type.String(), "The next page, if there is one."),
  }),
  results: Type.Array(BatchResultSchema, { description: "In the order sent." }),
});

export type BatchProgress = Static<typeof BatchProgressSchema>;
export type BatchResult = Static<typeof BatchResultSchema>;
export type Batch = Static<typeof BatchSchema>;

export function batchPath(id: string): string {
  return `/v1/batches/${id}`;
}

export function hasEnded({ status }: BatchProgress): boolean {
  return status === "done" || status === "cancelled";
}
