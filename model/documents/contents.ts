/** The fields that carry a user's text and files, and how they are read. */
import { Type } from "@sinclair/typebox";
import { fromBase64, head, toBase64, utf8 } from "../bytes.js";
import { cleanText, decodeText } from "../text.js";
import { pointerTo, Problem } from "../problem.js";
import { invalid } from "../schema/conform.js";
import type { Normal, Reference } from "../schema/fields.js";
import { fields, Hash, oneOf, optional, withDefault } from "../schema/fields.js";
import { didYouMean } from "../schema/suggest.js";
import { checkEscapes } from "../tex/lost-backslash.js";
import type { Context, Templates } from "./kind.js";

export const CONTENTS_FIELDS = {
  contents: Type.String({ description: "The document: text, or base64." }),
  encoding: optional(oneOf(["utf8", "utf-8", "text", "base64"]), "How `contents` is written."),
};

export const Page = withDefault(Type.Integer({ minimum: 0 }), 0, "The page it stands for, from 0.");

export const Files = withDefault(
  Type.Record(Type.String(), Type.Union([fields(CONTENTS_FIELDS), fields({ hash: Hash }), Type.String()])),
  {},
  "Files that the document reads, by relative name.",
);

export type StoredFile = Reference | { contents: string; encoding?: "base64" };

interface Contents {
  contents: string;
  encoding?: string | undefined;
}

/** The bytes of `contents`. */
export function readBytes({ contents, encoding }: Contents, pointer: string): Uint8Array {
  if (encoding !== "base64") return utf8(contents);
  const bytes = fromBase64(contents);
  if (bytes) return bytes;
  throw invalid(
    `${pointer}/contents`,
    "is not base64.",
    "Encode the file's bytes as base64, or post the file raw.",
  );
}

const INPUT_ENCODINGS: Record<string, string> = { applemac: "macintosh", latin9: "iso-8859-15" };

/** The encoding that a TeX or XML file declares for itself. */
export function declaredEncoding(bytes: Uint8Array): string | undefined {
  const [, name] =
    /(?:<\?xml[^>]*encoding=["']|\\usepackage\[(?=[\w-]+\]\{inputenc\})|!TEX encoding *= *)([\w-]+)/.exec(
      head(bytes, 4096),
    ) ?? [];
  return name && (INPUT_ENCODINGS[name] ?? name);
}

export function decodeFile(bytes: Uint8Array, charset?: string): string {
  return decodeText(bytes, charset ?? declaredEncoding(bytes));
}

/** TeX or Typst source as clean text, within the size limit. */
export function readSource(source: Contents, language: keyof Templates, context: Context): string {
  const { pointer, environment } = context;
  const text = source.encoding === "base64" ? decodeFile(readBytes(source, pointer)) : source.contents;
  checkSourceSize(text, `${pointer}/contents`, environment.limits.sourceBytes);
  if (language === "tex") checkEscapes(text, `${pointer}/contents`);
  return cleanText(text).normalize("NFC");
}

/** A preamble, or another field of source text. */
export function readPreamble(text: string, field: string, { pointer, environment }: Context): string {
  checkSourceSize(text, `${pointer}/${field}`, environment.limits.sourceBytes);
  return cleanText(text).trimEnd();
}

function checkSourceSize(text: string, pointer: string, limit: number): void {
  if (text.length * 3 <= limit || (text.length <= limit && utf8(text).length <= limit)) return;
  throw new Problem("too_large", `The source is larger than the limit of ${limit} bytes.`, {
    pointer,
    hint: "Move data into files, or raise FIGTEX_MAX_SOURCE_BYTES.",
  });
}

/** A template's text. A value that is no bare name is the text itself, as normalised documents have it. */
export function readTemplate(value: string | undefined, language: keyof Templates, context: Context): string {
  const { templates, defaultTemplate = "" } = context.environment;
  const known = templates[language];
  const name = value ?? (Object.hasOwn(known, defaultTemplate) ? defaultTemplate : "");
  if (!/^[\w. /-]+$/.test(name)) return readPreamble(name, "template", context);
  if (Object.hasOwn(known, name)) return known[name]!;
  const names = Object.keys(known);
  throw invalid(
    `${context.pointer}/template`,
    `names no template.${didYouMean(name, names)}`,
    `The templates are ${names.join(", ")}.`,
  );
}

const TEXT_FILE = /\.(tex|sty|cls|def|cfg|clo|bib|tikz|pgf|typ|csv|tsv|dat|txt|table|json|ya?ml|toml|lua)$/i;

const MOST_PARTS = 5000;

/** Normalises `files`. Names are checked here, so that none can leave the job's folder. */
export function readFiles(files: Normal<typeof Files>, parent: string): Record<string, StoredFile> {
  const result = new Map<string, StoredFile>();
  // Every part of a name may be a folder, which takes as long to make as a file.
  const parts = Object.keys(files).reduce((sum, name) => sum + name.split("/", MOST_PARTS + 1).length, 0);
  if (parts > MOST_PARTS) {
    throw new Problem(
      "too_large",
      `The names in \`files\` count more than ${MOST_PARTS} files and folders.`,
      {
        pointer: `${parent}/files`,
        hint: "Send only the files that the document reads.",
      },
    );
  }
  for (const [given, file] of Object.entries(files)) {
    const pointer = pointerTo(`${parent}/files`, given);
    const name = given.replace(/^(\.\/)+/, "");
    const unsafe = (part: string): boolean => part === "" || part.startsWith(".") || utf8(part).length > 200;
    if (/[\x00-\x1f\\:]/.test(name) || name.length > 500 || name.split("/").some(unsafe)) {
      const hint = 'Use a name such as "data/table.csv": no leading slash, no "..", no hidden files.';
      throw invalid(pointer, "is not a relative file name inside the document's folder.", hint);
    }
    if (result.has(name)) throw invalid(pointer, "is given twice.");
    result.set(name, readFile(name, typeof file === "string" ? { contents: file } : file, pointer));
  }
  for (const name of result.keys()) {
    const folder = [...name.matchAll(/\//g)]
      .map(({ index }) => name.slice(0, index))
      .find((f) => result.has(f));
    if (folder) throw invalid(pointerTo(`${parent}/files`, folder), "is both a file and a folder.");
  }
  return Object.fromEntries(result);
}

function readFile(name: string, file: Contents | Reference, pointer: string): StoredFile {
  if ("hash" in file) return file;
  if (file.encoding !== "base64") return { contents: cleanText(file.contents) };
  const bytes = readBytes(file, pointer);
  const text = TEXT_FILE.test(name) ? decodeFile(bytes) : "\0";
  return text.includes("\0") ? { contents: toBase64(bytes), encoding: "base64" } : { contents: text };
}
