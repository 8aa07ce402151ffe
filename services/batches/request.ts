/** The batch in a request: a JSON object, or one document on each line. */
import { Type } from "@sinclair/typebox";
import { BATCH_OPTIONS } from "../../model/batch.js";
import { decodeText } from "../../model/text.js";
import { canonicalJson } from "../../model/canonical.js";
import { Problem } from "../../model/problem.js";
import { normaliseRendition } from "../../model/rendition.js";
import { conform, invalid, isRecord } from "../../model/schema/conform.js";
import { fields } from "../../model/schema/fields.js";
import { parseJsonText } from "../api/json.js";
import type { Fields } from "../api/query.js";
import type { BatchOrder } from "./batches.js";

const LINES_TYPE = /nd-?json|json-?l/i;
const JSON_TYPE = /[/+]json\s*(;|$)/i;

/** The documents are left out of the check, since each is checked alone. */
const Envelope = fields({ documents: Type.Array(Type.Unknown()), ...BATCH_OPTIONS });

const SHAPE_HINT = 'Send {"documents": [...]}, or one document a line as application/x-ndjson.';

/** Stops once there are more than `most`. */
function linesOf(text: string, most: number): string[] {
  const lines: string[] = [];
  for (const [line] of text.matchAll(/\S[^\n]*/g)) if (lines.push(line) > most) break;
  return lines;
}

/** Under a media type that says nothing, lines are told by the first being a whole document. */
function startsWithDocument(text: string): boolean {
  try {
    const first: unknown = JSON.parse(linesOf(text, 0)[0] ?? "");
    return typeof first === "string" || (isRecord(first) && ("type" in first || "hash" in first));
  } catch {
    return false;
  }
}

function* serialised(documents: unknown[]): Generator<string> {
  for (const [index, document] of documents.entries()) {
    try {
      yield JSON.stringify(document);
    } catch {
      throw new Problem("too_large", `Document ${index} is nested too deeply to be stored.`, {
        pointer: `/documents/${index}`,
      });
    }
  }
}

function readBody(text: string, contentType: string, most: number): [Iterable<string>, number, Fields] {
  if (LINES_TYPE.test(contentType) || (!JSON_TYPE.test(contentType) && startsWithDocument(text))) {
    const lines = linesOf(text, most);
    return [lines, lines.length, {}];
  }
  if (text.trim() === "") throw invalid("", "has an empty body.", SHAPE_HINT);
  const body = parseJsonText(text);
  if (!isRecord(body)) throw invalid("", "must be an object.", SHAPE_HINT);
  const { documents, ...options } = body;
  conform(Envelope, { ...options, documents: [] }, { pointer: "" });
  if (!Array.isArray(documents)) throw invalid("/documents", "is required, as an array.", SHAPE_HINT);
  return [serialised(documents), documents.length, options];
}

function readWanted(options: Fields): Omit<BatchOrder, "lines"> {
  const { renditions: given = [], inline } = conform(fields(BATCH_OPTIONS), options, { pointer: "" });
  const renditions = given.map((each, index) => normaliseRendition(each, `/renditions/${index}`));
  if (inline && !renditions.some(({ format }) => format === inline))
    renditions.push(normaliseRendition({ format: inline }));
  return {
    renditions: [...new Map(renditions.map((each) => [canonicalJson(each), each])).values()],
    ...(inline && { inline: renditions.find(({ format }) => format === inline)! }),
  };
}

/** `query` has the options that the URL gave; `most` is the limit on documents. */
export function readBatch(
  { body, contentType, query }: { body: Uint8Array; contentType: string; query: Fields },
  most: number,
): BatchOrder {
  const [lines, count, options] = readBody(decodeText(body), contentType, most);
  if (count > most) {
    throw new Problem("too_large", `A batch takes at most ${most} documents.`, {
      pointer: "/documents",
      hint: "Send several batches, or raise FIGTEX_MAX_BATCH_DOCUMENTS.",
    });
  }
  const twice = Object.keys(query).find((name) => name in options);
  if (twice) throw invalid(`/${twice}`, "is given both in the body and in the query.");
  const { renditions } = query;
  const listed = typeof renditions === "string" && !/^\s*[[{]/.test(renditions);
  const asked = listed ? renditions.split(",").map((format) => ({ format: format.trim() })) : renditions;
  const fromQuery = {
    ...query,
    ...(asked !== undefined && { renditions: isRecord(asked) ? [asked] : asked }),
  };
  return { lines, ...readWanted({ ...options, ...fromQuery }) };
}
