/** The API's OpenAPI 3.1 description. */
import type { TSchema } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { BatchSchema } from "../../../model/batch.js";
import { DiagnosticSchema, HandleSchema } from "../../../model/handle.js";
import { RenditionSchema } from "../../../model/rendition.js";
import { Hash } from "../../../model/schema/fields.js";
import { VERSION } from "../../manifest.js";
import { UsageSchema } from "../../upkeep.js";
import { EnginesSchema, problems, ProblemSchema } from "./answers.js";
import type { JsonSchema } from "./json-schema.js";
import { Definitions, mapValues } from "./json-schema.js";
import type { Route } from "./routes.js";
import { ROUTES } from "./routes.js";

export type Content = Record<string, { schema?: JsonSchema; example?: unknown }>;

export interface Parameter {
  name: string;
  in: "path" | "query";
  required?: boolean;
  description?: string | undefined;
  explode?: false;
  /** One of these two: `content` where the value is written as JSON. */
  schema?: JsonSchema;
  content?: Content;
}

export interface Operation {
  operationId: string;
  summary: string;
  description?: string | undefined;
  security?: [];
  parameters: Parameter[];
  requestBody?: { required: true; content: Content };
  responses: Record<string, { description: string; content?: Content; headers?: Record<string, object> }>;
}

export interface Description {
  openapi: string;
  info: { title: string; version: string; description: string };
  servers: { url: string }[];
  security: object[];
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, JsonSchema>; securitySchemes: object };
}

const OVERVIEW =
  "Real LaTeX and Typst on any figure. Lengths are PDF points (1/72 in), `density` is pixels per pt, " +
  "`page` counts from 0, and an unknown field is refused. Where the service has keys, send " +
  "`Authorization: Bearer KEY`.";

const PATH_FIELDS: Record<string, TSchema> = {
  hash: Hash,
  format: RenditionSchema.properties.format,
  id: Type.String(),
  name: Type.String(),
};

function parameterOf(name: string, { description, ...schema }: JsonSchema): Parameter {
  const common = { name, in: "query", description } as const;
  if (schema.type === "object" || schema.type === "array")
    return { ...common, content: { "application/json": { schema } } };
  // A list of numbers is written with commas between.
  return { ...common, schema, ...(schema.anyOf?.some(({ type }) => type === "array") && { explode: false }) };
}

function operationOf(path: string, route: Route, definitions: Definitions): Operation {
  const { id, summary, description, query = {}, body, example, answers } = route;
  const contentOf = (bodies: Record<string, TSchema | null>, sample?: unknown): Content =>
    mapValues(bodies, (schema) => ({
      ...(schema && { schema: definitions.convert(schema) }),
      ...(schema === bodies["application/json"] && sample !== undefined && { example: sample }),
    }));
  const guarded = /^\/(v1\/|metrics)/.test(path);
  const inPath = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]): Parameter => {
    return { name: name!, in: "path", required: true, schema: definitions.convert(PATH_FIELDS[name!]!) };
  });
  const all = { ...answers, ...problems(403), ...(guarded && problems(400, 401, 429, 500, 503)) };
  return {
    operationId: id,
    summary,
    description,
    ...(!guarded && { security: [] }),
    parameters: [
      ...inPath,
      ...Object.entries(query).map(([name, each]) => parameterOf(name, definitions.convert(each))),
    ],
    ...(body && { requestBody: { required: true, content: contentOf(body, example) } }),
    responses: mapValues(all, ({ description: text, content, headers }) => ({
      description: text,
      ...(content && { content: contentOf(content) }),
      ...(headers && {
        headers: Object.fromEntries(headers.map((name) => [name, { schema: { type: "string" } }])),
      }),
    })),
  };
}

/** `prefix` is where the API is mounted. */
export function describeApi(prefix = ""): Description {
  const definitions = new Definitions("#/components/schemas/", {
    Handle: HandleSchema,
    Diagnostic: DiagnosticSchema,
    Problem: ProblemSchema,
    Rendition: RenditionSchema,
    Batch: BatchSchema,
    Engines: EnginesSchema,
    Usage: UsageSchema,
  });
  const paths: Description["paths"] = {};
  for (const [name, route] of Object.entries(ROUTES)) {
    const [method, path] = name.split(" ") as [string, string];
    (paths[path] ??= {})[method.toLowerCase()] = operationOf(path, route, definitions);
  }
  return {
    openapi: "3.1.0",
    info: { title: "figtex", version: VERSION, description: OVERVIEW },
    servers: [{ url: prefix || "/" }],
    security: [{}, { bearer: [] }, { apiKey: [] }],
    paths,
    components: {
      schemas: definitions.all,
      securitySchemes: {
        bearer: { type: "http", scheme: "bearer" },
        apiKey: { type: "apiKey", in: "header", name: "X-API-Key" },
      },
    },
  };
}
