/**
 * The parts that document schemas are built from. A schema is written once and gives the input
 * type (`Static`), the normalised type (`Normal`), validation (`conform`) and the OpenAPI text.
 */
import type {
  SchemaOptions,
  Static,
  TArray,
  TLiteral,
  TNumber,
  TObject,
  TOptional,
  TProperties,
  TRecord,
  TSchema,
  TString,
  TTuple,
  TUnion,
  TUnsafe,
} from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { HASH_PATTERN } from "../canonical.js";

/** A document compiled earlier. */
export interface Reference {
  hash: string;
}

/** Any document as a client writes it. */
export type DocumentInput = string | Reference | { type: string; [field: string]: unknown };

/** A normalised document inside another, which hands it to the worker and does not look inside. */
export type Nested = Reference | { type: string; fontsize?: number };

/** Marks a schema whose normalised type differs from its input type. */
type Becomes<T> = { "~normal": T };

type IsFilled<S> = S extends { "~filled": true } ? true : S extends TOptional<TSchema> ? false : true;

type NormalObject<P> = { [K in keyof P as IsFilled<P[K]> extends true ? K : never]: Normal<P[K]> } & {
  [K in keyof P as IsFilled<P[K]> extends true ? never : K]?: Normal<P[K]>;
};

/** The type of a value once `conform` has been over it: defaults are there, angles are numbers. */
export type Normal<S> =
  S extends Becomes<infer T>
    ? T
    : S extends TObject<infer P>
      ? NormalObject<P>
      : S extends TTuple<infer Items>
        ? { -readonly [K in keyof Items]: Normal<Items[K]> }
        : S extends TArray<infer Element>
          ? Normal<Element>[]
          : S extends TUnion<infer Choices>
            ? Normal<Choices[number]>
            : S extends TRecord<TSchema, infer Value>
              ? Record<string, Normal<Value>>
              : S extends TSchema
                ? Static<S>
                : never;

export type Filled<S extends TSchema> = TOptional<S> & { "~filled": true };

/** An object that refuses unknown fields. */
export function fields<P extends TProperties>(properties: P, options: SchemaOptions = {}): TObject<P> {
  return Type.Object(properties, { additionalProperties: false, ...options });
}

export function described<S extends TSchema>(schema: S, description: string): S {
  return { ...schema, description };
}

/** A field that may be left out, and then stays out. */
export function optional<S extends TSchema>(schema: S, description: string): TOptional<S> {
  return Type.Optional(described(schema, description)) as unknown as TOptional<S>;
}

/** A field that may be left out, and is then filled in. */
export function withDefault<S extends TSchema>(schema: S, value: Static<S>, description: string): Filled<S> {
  return { ...optional(schema, description), default: value } as Filled<S>;
}

export function oneOf<const Names extends readonly string[]>(names: Names): TUnsafe<Names[number]> {
  return Type.Unsafe<Names[number]>({ type: "string", enum: names });
}

/** One value for all, or an array with one each. */
export function oneOrEach<S extends TSchema>(schema: S): TUnion<[S, TArray<S>]> {
  return Type.Union([schema, Type.Array(schema)]) as TUnion<[S, TArray<S>]>;
}

/** The `type` field, which tells the objects of a union apart in any letter case. */
export function typeName<const Name extends string>(name: Name, ...aliases: string[]): TLiteral<Name> {
  return Type.Literal(name, { "x-aliases": aliases });
}

export const Positive: TNumber = Type.Number({ exclusiveMinimum: 0 });
export const NonNegative: TNumber = Type.Number({ minimum: 0 });
export const Fraction: TNumber = Type.Number({ minimum: 0, maximum: 1 });
export const Pair: TTuple<[TNumber, TNumber]> = Type.Tuple([Type.Number(), Type.Number()]);
export const FontSize: TNumber = Type.Number({ exclusiveMinimum: 0, maximum: 10_000 });
export const Hash: TString = Type.String({ pattern: HASH_PATTERN, title: "a hash of 64 hex digits" });

/** A CSS colour; normalised to `#rrggbb` or `#rrggbbaa`. */
export const CssColor: TString = Type.String({ "x-kind": "color" });

/** Radians counter-clockwise, or a string such as "90deg"; normalised to radians. */
export const Angle = Type.Unsafe<number | string>({
  type: ["number", "string"],
  "x-kind": "angle",
}) as TUnsafe<number | string> & Becomes<number>;

/** Any document, a bare string or `{hash}`; normalised in place. */
export const AnyDocument = Type.Unsafe<DocumentInput>({
  type: ["string", "object"],
  "x-kind": "document",
}) as TUnsafe<DocumentInput> & Becomes<Nested>;
