/** The answers that routes give. Those that the model has a schema for take it from there. */
import type { TSchema } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { ENGINE_NAMES, TEX_ENGINES } from "../../../model/engines.js";
import { DiagnosticSchema, HandleSchema } from "../../../model/handle.js";
import { DEFAULT_LIMITS } from "../../../model/limits.js";
import { CODES } from "../../../model/problem.js";
import { MEDIA_TYPES } from "../../../model/rendition.js";
import { described, Hash, oneOf, optional } from "../../../model/schema/fields.js";
import { HANDLE_HEADERS } from "../routes/render.js";
import { mapValues } from "./json-schema.js";

export interface Answer {
  description: string;
  /** By media type; null for bytes or text. */
  content?: Record<string, TSchema | null>;
  headers?: string[];
}

export type Answers = Record<number, Answer>;

export const ProblemSchema = Type.Object(
  {
    type: Type.String(),
    title: Type.String(),
    status: Type.Integer(),
    code: described(oneOf(Object.keys(CODES)), "Stable; later releases may add more."),
    detail: Type.String({ description: "Names the cause." }),
    diagnostics: Type.Array(DiagnosticSchema),
  },
  { description: "An error, as RFC 9457 has it." },
);

const Texts = Type.Record(Type.String(), Type.String());
const Names = Type.Array(Type.String());

export const EnginesSchema = Type.Object({
  engines: Type.Array(
    Type.Object({
      name: oneOf(ENGINE_NAMES),
      available: Type.Boolean(),
      checking: optional(Type.Boolean(), "Its test document is still compiling."),
      version: Type.Optional(Type.String()),
      hint: optional(Type.String(), "Why it does not work, and what to do."),
    }),
  ),
  sandbox: oneOf(["bubblewrap", "none"]),
  confinement: Type.Object({ confined: Names, not_confined: Names, detail: Type.String() }),
  queue: oneOf(["embedded", "bullmq"]),
  default_engine: oneOf(["auto", ...TEX_ENGINES]),
  default_template: Type.Union([Type.String(), Type.Null()]),
  templates: Type.Object({ tex: Texts, typst: Texts }),
  limits: Type.Object(mapValues({ ...DEFAULT_LIMITS }, () => Type.Number())),
});

export const LookupAnswerSchema = Type.Object({
  results: Type.Array(Type.Union([HandleSchema, Type.Null()])),
});

export function json(description: string, schema: TSchema, headers?: string[]): Answer {
  return { description, content: { "application/json": schema }, ...(headers && { headers }) };
}

export function file(description: string, mediaType: string): Answer {
  return { description, content: { [mediaType]: null } };
}

export function status(name: string): Answers {
  return { 200: json("It is.", Type.Object({ status: Type.Literal(name) })) };
}

export const HANDLE: Answers = { 200: json("The handle.", HandleSchema) };

export const PENDING: Answers = {
  202: json("It is still compiling.", Type.Object({ hash: Hash, status: Type.String() }), [
    "Location",
    "Retry-After",
  ]),
};

const PICTURES = Object.fromEntries(Object.values(MEDIA_TYPES).map((mediaType) => [mediaType, null]));

export const PICTURE: Answers = {
  200: { description: "The picture.", content: PICTURES, headers: ["ETag"] },
};

export const RENDERED: Answers = {
  200: { ...PICTURE[200]!, headers: ["ETag", ...HANDLE_HEADERS] },
  ...PENDING,
};

export const UNCHANGED: Answers = { 304: { description: "The copy that `If-None-Match` names is current." } };

/** An answer for each of these statuses, which lists its codes. */
export function problems(...statuses: number[]): Answers {
  const answerFor = (wanted: number): Answer => ({
    description: Object.entries(CODES)
      .flatMap(([code, [each, title]]) => (each === wanted ? [`${title} (\`${code}\`).`] : []))
      .join(" "),
    content: { "application/problem+json": ProblemSchema },
    ...(wanted === 429 && { headers: ["Retry-After"] }),
  });
  return Object.fromEntries(statuses.map((each) => [each, answerFor(each)]));
}
