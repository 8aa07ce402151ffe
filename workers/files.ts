import type { StoredFile } from "../model/documents/contents.js";
import { readBytes } from "../model/documents/contents.js";
import type { Document } from "../model/documents/index.js";
import { pointerTo, Problem } from "../model/problem.js";
import type { Format } from "../model/rendition.js";
import type { FileSet } from "./process/folders.js";

export interface FileSources {
  document(hash: string): Promise<Document>;
  picture(hash: string, format: Format): Promise<Uint8Array>;
}

const PICTURES: Record<string, Format> = {
  pdf: "pdf",
  svg: "svg",
  png: "png",
  jpg: "jpg",
  jpeg: "jpg",
  webp: "webp",
};

/** How the base64 of each image format starts. */
const IMAGE_STARTS: Partial<Record<Format, string>> = { png: "iVBOR", jpg: "/9j/", webp: "UklGR" };

function isFileOf(document: Document, format: Format): boolean {
  if (document.type === "ImageDocument") return document.contents.startsWith(IMAGE_STARTS[format] ?? "?");
  return document.type === `${format.toUpperCase()}Document` && "crop" in document && !document.crop;
}

/** A stored document as a file: as it was uploaded, or as a picture where the name asks for another format. */
async function storedFile(name: string, hash: string, sources: FileSources): Promise<Uint8Array> {
  const document = await sources.document(hash);
  const extension = name.slice(name.lastIndexOf(".") + 1).toLowerCase();
  const format = Object.hasOwn(PICTURES, extension) ? PICTURES[extension] : undefined;
  if (format && !isFileOf(document, format)) return sources.picture(hash, format);
  if ("contents" in document) return readBytes(document, "");
  throw new Problem("invalid_document", `A ${document.type} can only be a picture file.`, {
    hint: "End the name in .pdf, .svg or .png.",
  });
}

/** The bytes of a document's `files`. */
export async function resolveFiles(
  files: Record<string, StoredFile>,
  sources: FileSources,
): Promise<FileSet> {
  const entries = Object.entries(files).map(async ([name, file]) => {
    if (!("hash" in file)) return [name, file.encoding ? readBytes(file, "") : file.contents] as const;
    try {
      return [name, await storedFile(name, file.hash, sources)] as const;
    } catch (error) {
      throw Problem.from(error).within(pointerTo("/files", name));
    }
  });
  return Object.fromEntries(await Promise.all(entries));
}
