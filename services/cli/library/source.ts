/** What a program hands to a renderer, read as the client and the service between them would read it. */
import { DOCUMENT_SCHEMAS } from "../../../model/documents/index.js";
import { typeOfFile } from "../../../model/media.js";
import { chooseByType, invalid } from "../../../model/schema/conform.js";
import { parseJson } from "../../api/json.js";
import type { Fields } from "../../api/query.js";
import { withReplacing } from "../../api/replacing.js";
import { bytesIn, plain } from "../../client/plain.js";
import type { FigtexDocument } from "../../client/types.js";

/** A document, or a file as it is. */
export type Source = FigtexDocument | Uint8Array | ArrayBuffer | Blob;

export async function documentOf(source: Source, fields: Fields | undefined): Promise<unknown> {
  const blob: Partial<File> = source instanceof Blob ? source : {};
  const bytes = bytesIn(source instanceof Blob ? await source.arrayBuffer() : source);
  if (!bytes) {
    if (fields && Object.values(fields).some((value) => value !== undefined))
      throw invalid(
        "/fields",
        "is for a raw file that is not JSON.",
        "Put the fields in the document itself.",
      );
    return plain(source);
  }
  const type = fields?.type ?? typeOfFile({ bytes, name: blob.name, mediaType: blob.type });
  if (type === "json")
    return documentOf(parseJson(Buffer.from(bytes)) as Source, { ...fields, type: undefined });
  const document = plain({ ...fields, type, contents: bytes }) as Fields;
  // A source has a preamble of its own, and no text to replace.
  const isSource = "preamble" in chooseByType(DOCUMENT_SCHEMAS, document, "").properties;
  return isSource ? document : withReplacing(document);
}
