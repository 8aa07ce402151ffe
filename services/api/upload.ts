/** The document in a request: JSON, a raw file, or a multipart form with files. */
import type { TSchema } from "@sinclair/typebox";
import { Busboy } from "@fastify/busboy";
import type { FastifyRequest } from "fastify";
import { toBase64 } from "../../model/bytes.js";
import { decodeText } from "../../model/text.js";
import { DOCUMENT_SCHEMAS } from "../../model/documents/index.js";
import { typeByMediaType, typeBySignature, typeOfFile } from "../../model/media.js";
import { Problem } from "../../model/problem.js";
import { chooseByType, invalid, isRecord } from "../../model/schema/conform.js";
import { parseJson, parseJsonText } from "./json.js";
import type { Fields, Query } from "./query.js";
import { splitQuery } from "./query.js";
import { REPLACING_FIELDS, withReplacing } from "./replacing.js";

/** A document, and the fields that a query may set on it. */
export interface Upload {
  schemas: Record<string, TSchema>;
  with(fields: Fields): unknown;
}

interface File {
  bytes: Buffer;
  mediaType: string;
  charset?: string | undefined;
  name?: string;
}

/** The form fields that may hold the main document. */
const MAIN_FIELDS = ["document", "contents", "file", "main"];

/** The fields of a type of document that a query can set: all but those that carry its files. */
export function queryFieldsOf(type: unknown): Record<string, TSchema> {
  const all: [string, TSchema][] = Object.entries(chooseByType(DOCUMENT_SCHEMAS, { type }, "").properties);
  return Object.fromEntries(all.filter(([name]) => !["contents", "encoding", "files"].includes(name)));
}

function asGiven(document: unknown): Upload {
  return { schemas: {}, with: () => document };
}

function fromFile(file: File, stated: unknown, more: Fields = {}): Upload {
  if (file.bytes.length === 0) throw invalid("", "has an empty body.", "Send a JSON document or a file.");
  const type = stated ?? typeOfFile(file);
  if (type === "json") return asGiven(withFields(parseJson(file.bytes), more));
  const { charset, bytes } = file;
  // A legacy charset that the client names is lost once the bytes are base64, so it is applied now.
  const decoded =
    charset && !/^utf/i.test(charset) && !typeBySignature(bytes)
      ? Buffer.from(decodeText(bytes, charset))
      : bytes;
  const schemas = queryFieldsOf(type);
  const document = (fields: Fields): Fields => ({
    ...more,
    ...fields,
    type,
    contents: toBase64(decoded),
    encoding: "base64",
  });
  // A source has a preamble of its own, and no text to replace.
  if ("preamble" in schemas) return { schemas, with: document };
  return { schemas: { ...schemas, ...REPLACING_FIELDS }, with: (fields) => withReplacing(document(fields)) };
}

function withFields(document: unknown, { files, ...fields }: Fields): unknown {
  if (files === undefined && Object.keys(fields).length === 0) return document;
  if (!isRecord(document)) throw invalid("/document", "must be an object to take files or fields.");
  return {
    ...document,
    ...fields,
    ...(isRecord(files) && { files: { ...(isRecord(document.files) && document.files), ...files } }),
  };
}

interface Form {
  fields: Query;
  files: (File & { field: string; name: string })[];
}

function readForm(body: Buffer, contentType: string): Promise<Form> {
  return new Promise<Form>((resolve, reject) => {
    const form: Form = { fields: Object.create(null) as Query, files: [] };
    new Busboy({
      headers: { "content-type": contentType },
      preservePath: true,
      limits: { fieldSize: Infinity },
    })
      .on("field", (field, value) => (form.fields[field] = value))
      .on("file", (field, stream, name, _, mediaType) => {
        const file = { field, name: name || field, mediaType, bytes: Buffer.alloc(0) };
        const chunks: Buffer[] = [];
        form.files.push(file);
        stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
        stream.on("end", () => (file.bytes = Buffer.concat(chunks)));
      })
      .on("finish", () => resolve(form))
      .on("error", reject)
      .end(body);
  }).catch((error: Error) => {
    throw new Problem("invalid_request", `The multipart body cannot be read: ${error.message}`);
  });
}

/** With no field that says so, the main file is the first that is a source, or the only one. */
function mainFile({ fields, files }: Form): Form["files"][number] | undefined {
  if (MAIN_FIELDS.some((name) => name in fields)) return undefined;
  const named = MAIN_FIELDS.map((name) => files.find(({ field }) => field === name)).find(Boolean);
  return named ?? files.find(({ name }) => /\.(tex|typ|json)$/.test(name)) ?? files[0];
}

async function fromForm(body: Buffer, contentType: string, query: Query): Promise<Upload> {
  const form = await readForm(body, contentType);
  const main = mainFile(form);
  // A field that is named like a file gives that file its name, folders and all.
  const entries = form.files
    .filter((file) => file !== main)
    .map(({ field, name, bytes }) => [
      /[./]/.test(field) ? field : name,
      { contents: toBase64(bytes), encoding: "base64" },
    ]);
  const files = entries.length > 0 ? { files: Object.fromEntries(entries) as Fields } : {};
  const field = MAIN_FIELDS.find((name) => name in form.fields);
  const { [field ?? ""]: text, type = query.type, ...rest } = form.fields;
  const file = main ?? (text === undefined ? undefined : { bytes: Buffer.from(String(text)), mediaType: "" });
  if (!file) throw invalid("/document", "is required: the document as JSON, or its main file.");
  if (field === "document" && /^\s*[{"]/.test(String(text))) {
    splitQuery(rest, {});
    return asGiven(withFields(parseJsonText(String(text), 'The field "document"'), files));
  }
  const { own } = splitQuery(rest, { own: fromFile(file, type).schemas });
  return fromFile(file, type, { ...own, ...files });
}

export async function readUpload(request: FastifyRequest): Promise<Upload> {
  const contentType = request.headers["content-type"] ?? "";
  const mediaType = contentType.split(";")[0]!.trim().toLowerCase();
  const bytes = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
  const query = request.query as Query;
  if (mediaType === "multipart/form-data") return fromForm(bytes, contentType, query);
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  return fromFile(
    { bytes, mediaType, charset },
    typeByMediaType(mediaType) === "json" ? undefined : query.type,
  );
}
