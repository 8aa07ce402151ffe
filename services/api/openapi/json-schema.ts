/** The model's schemas as JSON Schema 2020-12, which OpenAPI 3.1 and editors read. */
import type { TSchema } from "@sinclair/typebox";
import { DOCUMENT_SCHEMAS, ReferenceSchema } from "../../../model/documents/index.js";
import { OverlaySchema } from "../../../model/documents/overlay.js";

/** The keywords that are rewritten here or shown on the page. Others pass through. */
export interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: readonly unknown[];
  format?: string;
  anyOf?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  patternProperties?: Record<string, JsonSchema>;
  additionalProperties?: boolean | JsonSchema;
  required?: string[];
  items?: JsonSchema | JsonSchema[];
  prefixItems?: JsonSchema[];
  [keyword: string]: unknown;
}

export function mapValues<T, U>(record: Record<string, T>, change: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

/** JSON Schema's patterns have no flag for letter case. The enum is what editors offer. */
function inAnyCase(names: string[]): JsonSchema {
  const cases = (letter: string): string => `[${letter.toUpperCase()}${letter.toLowerCase()}]`;
  const pattern = `^(${names.map((name) => name.replace(/[a-z]/gi, cases)).join("|")})$`;
  return { type: "string", anyOf: [{ enum: names }, { pattern }] };
}

/** Beside a `table`, any field may name a column instead, so only the fields' names can be checked. */
function withTable({ description, ...plain }: JsonSchema): JsonSchema {
  const properties = mapValues(plain.properties!, () => ({}));
  const { type, table } = plain.properties!;
  const tabled = {
    type: "object",
    required: ["table", ...(plain.required ?? []).filter((name) => name === "type")],
    properties: { ...properties, ...(type && { type }), table: table! },
    additionalProperties: false,
  };
  return { ...(description && { description }), anyOf: [plain, tabled] };
}

const ANGLE = 'Radians, or a string such as "90deg".';

/** Converts schemas, and gathers those that have a name so that each is written once. */
export class Definitions {
  readonly all: Record<string, JsonSchema> = {};
  /** By a schema's `properties`, which the copies that `described` makes share. */
  private readonly names = new Map<object, string>();

  /** `base` is what a name follows in a `$ref`. */
  constructor(
    private readonly base: string,
    named: Record<string, TSchema> = {},
  ) {
    const schemas = {
      Reference: ReferenceSchema,
      PlacedLabel: OverlaySchema.properties.labels.items,
      ...named,
    };
    for (const [name, { properties }] of Object.entries(schemas)) this.names.set(properties, name);
    this.all.Document = {};
    this.all.Document = {
      description: "Any document. A bare string is a label, as people type them in plots.",
      anyOf: [{ type: "string" }, ...[ReferenceSchema, ...DOCUMENT_SCHEMAS].map((one) => this.convert(one))],
    };
    const $schema = { type: "string", description: "For editors; the service passes over it." };
    for (const { properties } of DOCUMENT_SCHEMAS)
      Object.assign(this.all[this.names.get(properties)!]!.properties!, { $schema });
  }

  convert(given: TSchema | JsonSchema): JsonSchema {
    const schema = given as JsonSchema;
    const name = schema["x-kind"] === "document" ? "Document" : this.nameOf(schema);
    if (name === undefined) return this.rewrite(schema);
    const { description, default: fallback, ...shape } = schema;
    if (!this.all[name]) {
      // A schema that holds itself finds its name taken, and stops.
      this.all[name] = {};
      this.all[name] = { ...(description && { description }), ...this.rewrite(shape) };
    }
    return {
      $ref: this.base + name,
      ...(description && { description }),
      ...(fallback !== undefined && { default: fallback }),
    };
  }

  /** An object that a `type` field tells apart goes by that type. */
  private nameOf({ properties }: JsonSchema): string | undefined {
    if (!properties) return undefined;
    const type = properties.type?.const;
    if (!this.names.has(properties) && typeof type === "string") {
      const taken = [...this.names.values()].filter((name) => name.replace(/-\d+$/, "") === type).length;
      this.names.set(properties, taken > 0 ? `${type}-${taken + 1}` : type);
    }
    return this.names.get(properties);
  }

  private rewrite(schema: JsonSchema): JsonSchema {
    const { anyOf, properties, patternProperties, items, additionalItems: _, ...rest } = schema;
    const convert = (each: JsonSchema): JsonSchema => this.convert(each);
    const result: JsonSchema = Object.fromEntries(
      Object.entries(rest).filter(([keyword]) => !keyword.startsWith("x-") && !keyword.startsWith("~")),
    );
    const aliases = schema["x-aliases"] as string[] | undefined;
    if (aliases) return inAnyCase([String(schema.const), ...aliases]);
    if (schema["x-kind"] === "color") result.format = "css-color";
    if (schema["x-kind"] === "angle") result.description ??= ANGLE;
    if (anyOf) result.anyOf = anyOf.map(convert);
    if (properties) result.properties = mapValues(properties, convert);
    if (patternProperties) result.additionalProperties = convert(Object.values(patternProperties)[0]!);
    if (Array.isArray(items)) result.prefixItems = items.map(convert);
    else if (items) result.items = convert(items);
    return properties?.table?.type === "array" ? withTable(result) : result;
  }
}

/** The schema of a document file, for editors. */
export function documentJsonSchema(): JsonSchema {
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "A figtex document",
    $ref: "#/$defs/Document",
    $defs: new Definitions("#/$defs/").all,
  };
}
