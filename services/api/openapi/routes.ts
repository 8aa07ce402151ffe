/** Every route, told by the schemas that it checks requests with. A test holds this table against the server's. */
import type { TSchema } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { BATCH_OPTIONS, BATCH_PAGE_OPTIONS, BatchRequestSchema, BatchSchema } from "../../../model/batch.js";
import { DOCUMENT_SCHEMAS } from "../../../model/documents/index.js";
import { MEDIA_TYPES, RENDITION_OPTIONS } from "../../../model/rendition.js";
import { AnyDocument, optional } from "../../../model/schema/fields.js";
import { UsageSchema } from "../../upkeep.js";
import { REPLACING_FIELDS } from "../replacing.js";
import { BATCH_WAIT } from "../routes/batches.js";
import { PRUNE_OPTIONS } from "../routes/cache.js";
import { LookupSchema, WAIT } from "../routes/documents.js";
import { LABEL_FIELDS } from "../routes/render.js";
import { queryFieldsOf } from "../upload.js";
import type { Answers } from "./answers.js";
import { EnginesSchema, file, HANDLE, json, LookupAnswerSchema, PENDING, PICTURE } from "./answers.js";
import { problems, RENDERED, status, UNCHANGED } from "./answers.js";

export interface Route {
  id: string;
  summary: string;
  description?: string;
  query?: Record<string, TSchema>;
  /** By media type; null for bytes or text. */
  body?: Record<string, TSchema | null>;
  /** A JSON body. */
  example?: unknown;
  /** Beside those that any guarded route may give. */
  answers: Answers;
}

/** The fields that a query may set on files of these types. A default is kept only where they all agree. */
function fileFields(types: string[]): Record<string, TSchema> {
  const merged = new Map<string, TSchema>();
  for (const [name, schema] of types.flatMap((type) => Object.entries(queryFieldsOf(type)))) {
    const first = merged.get(name) ?? schema;
    if (name !== "type" && name !== "fallback")
      merged.set(name, first.default === schema.default ? first : { ...first, default: undefined });
  }
  return Object.fromEntries(merged);
}

/** A name belongs to the first group that has it, as in `splitQuery`. */
function inOrder(...groups: Record<string, TSchema>[]): Record<string, TSchema> {
  return groups.reduce((all, group) => ({ ...all, ...group, ...all }));
}

const FILE_TYPES = DOCUMENT_SCHEMAS.filter(({ properties }) => "contents" in properties).map(
  ({ properties }) => String(properties.type.const),
);

const UPLOAD_FIELDS = {
  type: optional(Type.String(), "The type of a raw file, where its media type does not tell."),
  ...inOrder(fileFields(FILE_TYPES), REPLACING_FIELDS),
};

const Bytes = Type.String({ contentMediaType: "application/octet-stream" });

const UPLOAD = {
  "application/json": AnyDocument,
  "multipart/form-data": Type.Object({
    document: optional(Bytes, "The document as JSON, or its main file."),
    files: optional(Type.Array(Bytes), "The files that it reads, each under its file name."),
  }),
  ...Object.fromEntries(
    ["application/x-tex", "text/x-typst", "application/postscript", ...Object.values(MEDIA_TYPES)].map(
      (each) => [each, null],
    ),
  ),
};

const UPLOAD_TEXT =
  "The body is a JSON document, a raw file, or a form. Only a file takes document fields in the query.";
const LABEL_EXAMPLE = { type: "tex", contents: "$e^{i\\pi} + 1 = 0$" };

const SIGNATURE = {
  expires: optional(Type.Integer(), "Signed URLs: when it stops working, in seconds since 1970."),
  signature: optional(Type.String(), "Signed URLs: stands in for an API key."),
};

const RENDER_WAIT = {
  wait: { ...WAIT.wait, default: undefined, description: "Seconds to wait; by default, until it is made." },
};
const COMPILES = problems(404, 413, 422, 507);
const BATCH = json("The batch, with one page of results.", BatchSchema);
const USAGE = { 200: json("What the data folder of this process holds.", UsageSchema) };

export const ROUTES: Record<string, Route> = {
  "POST /v1/render.{format}": {
    id: "render",
    summary: "Compile a document and get its picture",
    description: UPLOAD_TEXT,
    query: inOrder(RENDITION_OPTIONS, RENDER_WAIT, UPLOAD_FIELDS),
    body: UPLOAD,
    example: LABEL_EXAMPLE,
    answers: { ...RENDERED, ...COMPILES },
  },
  "GET /v1/render.{format}": {
    id: "renderLabel",
    summary: "Get a label's picture, for an `<img>`",
    description: "Give one of `tex` and `typst`.",
    query: inOrder(
      LABEL_FIELDS,
      RENDITION_OPTIONS,
      { escape: { ...queryFieldsOf("tex").escape!, default: true } },
      fileFields(["tex", "typst"]),
      RENDER_WAIT,
      SIGNATURE,
    ),
    answers: { ...RENDERED, ...UNCHANGED, ...COMPILES },
  },
  "POST /v1/documents": {
    id: "compile",
    summary: "Compile a document and get its handle",
    description: UPLOAD_TEXT,
    query: { ...WAIT, ...UPLOAD_FIELDS },
    body: UPLOAD,
    example: LABEL_EXAMPLE,
    answers: { ...HANDLE, ...PENDING, ...COMPILES },
  },
  "GET /v1/documents/{hash}": {
    id: "getHandle",
    summary: "Get a document's handle",
    query: SIGNATURE,
    answers: { ...HANDLE, ...PENDING, ...COMPILES },
  },
  "GET /v1/documents/{hash}.{format}": {
    id: "getPicture",
    summary: "Get a document's picture",
    description: "It never changes, so any cache may keep it.",
    query: { ...RENDITION_OPTIONS, ...SIGNATURE },
    answers: { ...PICTURE, ...UNCHANGED, ...COMPILES },
  },
  "GET /v1/documents/{hash}/source": {
    id: "getSource",
    summary: "Get a document in its normal form",
    answers: { 200: json("The JSON whose SHA-256 is the hash.", AnyDocument), ...problems(404) },
  },
  "GET /v1/documents/{hash}/log": {
    id: "getLog",
    summary: "Get the engine's log",
    answers: { 200: file("The log.", "text/plain"), ...PENDING, ...COMPILES },
  },
  "POST /v1/lookup": {
    id: "lookup",
    summary: "Find which documents are compiled",
    description: "It compiles nothing.",
    body: { "application/json": LookupSchema },
    answers: { 200: json("A handle or null for each hash, in order.", LookupAnswerSchema), ...problems(413) },
  },
  "POST /v1/batches": {
    id: "createBatch",
    summary: "Start a batch",
    description: "NDJSON has one document a line, and the options in the query.",
    query: { ...BATCH_WAIT, ...BATCH_PAGE_OPTIONS, ...BATCH_OPTIONS },
    body: { "application/json": BatchRequestSchema, "application/x-ndjson": null },
    example: { documents: ["$x$", "$y$"], renditions: [{ format: "png", density: 4 }] },
    answers: {
      200: { ...BATCH, description: "It has ended.", headers: ["Location"] },
      202: { ...BATCH, description: "It is accepted.", headers: ["Location"] },
      ...problems(413, 507),
    },
  },
  "GET /v1/batches/{id}": {
    id: "getBatch",
    summary: "Get a batch's progress and results",
    query: { ...BATCH_WAIT, ...BATCH_PAGE_OPTIONS },
    answers: { 200: BATCH, ...problems(404) },
  },
  "DELETE /v1/batches/{id}": {
    id: "cancelBatch",
    summary: "Cancel a batch",
    query: BATCH_PAGE_OPTIONS,
    answers: { 200: BATCH, ...problems(404) },
  },
  "GET /v1/batches/{id}/events": {
    id: "followBatch",
    summary: "Follow a batch's progress",
    answers: {
      200: file(
        "Server-sent events, each with `id`, `status`, `total`, `done` and `failed`.",
        "text/event-stream",
      ),
      204: { description: "`Last-Event-ID` names the last event." },
      ...problems(404),
    },
  },
  "GET /v1/batches/{id}/archive.zip": {
    id: "getArchive",
    summary: "Get every picture of a batch",
    answers: { 200: file("The pictures and a manifest.", "application/zip"), ...problems(404) },
  },
  "GET /v1/engines": {
    id: "getEngines",
    summary: "Tell what is installed",
    answers: { 200: json("Engines, confinement, templates and limits.", EnginesSchema) },
  },
  "GET /v1/cache": { id: "getCache", summary: "Measure the store", answers: USAGE },
  "DELETE /v1/cache": {
    id: "pruneCache",
    summary: "Remove renditions, the least recently used first",
    query: PRUNE_OPTIONS,
    answers: USAGE,
  },
  "GET /healthz": { id: "getHealth", summary: "Tell whether the process is alive", answers: status("ok") },
  "GET /readyz": {
    id: "getReadiness",
    summary: "Tell whether it can take work",
    answers: { ...status("ready"), ...problems(503) },
  },
  "GET /metrics": {
    id: "getMetrics",
    summary: "Get metrics",
    answers: { 200: file("Prometheus's text format.", "text/plain") },
  },
  "GET /openapi.json": {
    id: "getDescription",
    summary: "Get this description",
    answers: { 200: json("OpenAPI 3.1.", Type.Record(Type.String(), Type.Unknown())) },
  },
  "GET /document.schema.json": {
    id: "getDocumentSchema",
    summary: "Get the JSON Schema of a document",
    description: "Name it in a file's `$schema`, and editors complete and check the fields.",
    answers: { 200: file("JSON Schema 2020-12.", "application/schema+json") },
  },
  "GET /docs": {
    id: "getDocs",
    summary: "Read this description",
    answers: { 200: file("A page.", "text/html") },
  },
  "GET /": {
    id: "getPlayground",
    summary: "Open the playground",
    answers: { 200: file("A page.", "text/html") },
  },
  "GET /assets/{name}": {
    id: "getAsset",
    summary: "Get one of the playground's files",
    answers: { 200: file("A script, a style sheet or a picture.", "*/*"), ...UNCHANGED, ...problems(404) },
  },
};
