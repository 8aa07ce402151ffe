/** Reading and rewriting the operations of a PDF page, and of the forms that it draws. */
import { deflateSync } from "node:zlib";
import type { PDFObject, PDFPageLeaf } from "@cantoo/pdf-lib";
import { PDFDict, PDFName, PDFRawStream, PDFRef } from "@cantoo/pdf-lib";
import type { Pdf } from "../../model/drawing.js";
import { loadPdf, pageText, savePlain, unpackForm } from "./streams.js";

export interface Operation {
  operator: string;
  /** Of a string, only its opening bracket. */
  operands: string[];
  /** Where it stands in the content, operands included. */
  start: number;
  end: number;
}

export interface Scope {
  resources: PDFDict | undefined;
  /** Whether the content starts in the colours of what draws it. Otherwise it starts in black. */
  inherits: boolean;
  /** The dictionary of the form or pattern; a page has none. */
  form?: PDFDict;
}

/** Gives one content stream anew. */
export type Rewrite = (content: string, scope: Scope) => string;

const COLORED_PATTERN = "1";
const NAME = /\/[^\s()<>[\]{}/%]+/g;

/** The start of a string, a comment, a hex string, a name, or a number or operator. */
const TOKEN = /\(|%[^\r\n]*|<[\da-f\s]*>|\/[^\s()<>[\]{}/%]*|[^\s()<>[\]{}/%]+/gi;

function stringEnd(content: string, from: number): number {
  let depth = 1;
  for (let at = from; at < content.length; at++) {
    if (content[at] === "\\") at++;
    else if (content[at] === "(") depth++;
    else if (content[at] === ")" && --depth === 0) return at + 1;
  }
  return content.length;
}

function inlineImageEnd(content: string, from: number): number {
  const end = /\sEI(?=\s[\s -~]{0,8}$|\s[\s -~]{8}|$)/g;
  end.lastIndex = from;
  return end.exec(content) ? end.lastIndex : content.length;
}

export function* operations(content: string): Generator<Operation> {
  const token = new RegExp(TOKEN);
  let operands: string[] = [];
  let start = 0;
  for (let match = token.exec(content); match; match = token.exec(content)) {
    const word = match[0];
    if (word[0] === "%") continue;
    if (word === "(") token.lastIndex = stringEnd(content, token.lastIndex);
    if (word === "ID") token.lastIndex = inlineImageEnd(content, token.lastIndex);
    if (operands.length === 0) start = match.index;
    if (/^[a-z'"]/i.test(word)) {
      yield { operator: word, operands, start, end: token.lastIndex };
      operands = [];
    } else operands.push(word);
  }
}

/** The content with each operation for which `replace` gives text replaced by it. */
export function replaceOperations(
  content: string,
  replace: (operation: Operation) => string | undefined,
): string {
  const parts: string[] = [];
  let copied = 0;
  for (const operation of operations(content)) {
    const replacement = replace(operation);
    if (replacement === undefined) continue;
    parts.push(content.slice(copied, operation.start), " ", replacement);
    copied = operation.end;
  }
  return parts.join("") + content.slice(copied);
}

/** The resource of some kind that content calls `name`, slash included. */
export function resourceOf(
  resources: PDFDict | undefined,
  kind: string,
  name: string,
): PDFObject | undefined {
  const table = resources?.lookup(PDFName.of(kind));
  return table instanceof PDFDict ? table.lookup(PDFName.of(name.slice(1))) : undefined;
}

/** A form or a pattern like `dict`'s, with other content. */
export function formWith(dict: PDFDict, content: string): PDFRawStream {
  dict.delete(PDFName.of("DecodeParms"));
  dict.set(PDFName.of("Filter"), PDFName.of("FlateDecode"));
  return PDFRawStream.of(dict, deflateSync(Buffer.from(content, "latin1")));
}

/** Content is rewritten before the forms and tiling patterns that it names. Those of soft masks stay as they are. */
function rewriteAll(content: string, scope: Scope, rewrite: Rewrite, done: Set<PDFRef>): string {
  const rewritten = rewrite(content, scope);
  const { resources } = scope;
  let named: Set<PDFName> | undefined;
  for (const kind of ["XObject", "Pattern"]) {
    const table = resources?.lookup(PDFName.of(kind));
    if (!(table instanceof PDFDict)) continue;
    named ??= new Set([...new Set(content.match(NAME))].map((name) => PDFName.of(name.slice(1))));
    for (const name of named) {
      const ref = table.get(name);
      if (!(ref instanceof PDFRef) || done.has(ref)) continue;
      const stream = table.context.lookup(ref);
      if (!(stream instanceof PDFRawStream && stream.dict.has(PDFName.of("BBox")))) continue;
      done.add(ref);
      const text = unpackForm(stream)?.toString("latin1");
      if (text === undefined) continue;
      const { dict } = stream;
      const own = dict.lookup(PDFName.of("Resources"));
      const inherits = String(dict.lookup(PDFName.of("PaintType"))) !== COLORED_PATTERN;
      const inner = { resources: own instanceof PDFDict ? own : resources, inherits, form: dict };
      dict.context.assign(ref, formWith(dict, rewriteAll(text, inner, rewrite, done)));
    }
  }
  return rewritten;
}

/** The page's content, rewritten. The forms that it draws are changed in place. */
export function rewritePage(page: PDFPageLeaf, rewrite: Rewrite): string {
  return rewriteAll(pageText(page), { resources: page.Resources(), inherits: false }, rewrite, new Set());
}

/** The item's PDF, with the content that `contentOf` gives for its page. */
export async function withContent(
  { data, page }: Pdf,
  contentOf: (page: PDFPageLeaf) => string,
): Promise<Uint8Array> {
  const document = await loadPdf(data);
  const { node } = document.getPage(page);
  const content = document.context.stream(Buffer.from(contentOf(node), "latin1"));
  node.set(PDFName.of("Contents"), document.context.register(content));
  return savePlain(document);
}
