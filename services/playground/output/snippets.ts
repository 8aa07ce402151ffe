/** A picture as a URL, a `curl` command or an `<img>` tag. */
import type { FigtexDocument, Handle, Rendition } from "../../client/index.js";
import { address } from "../../client/transport.js";

export interface Subject {
  service: string;
  /** Whether the service takes a key. None is ever written into a snippet. */
  keyed: boolean;
  document: FigtexDocument;
  handle: Handle;
  rendition: Rendition;
}

/** What proxies and browsers are all known to take. */
const LONGEST_URL = 2000;

/** The query that spells out a TeX or Typst document, if one can. */
function spelledOut(document: FigtexDocument): object | undefined {
  if (typeof document === "string") return { tex: document };
  const { type, contents, escape = false, ...fields } = document as Record<string, unknown>;
  if (["files", "encoding", "page"].some((name) => name in fields)) return undefined;
  if (/^typst/i.test(String(type))) return { typst: contents, ...fields };
  return /^tex/i.test(String(type)) ? { tex: contents, ...(!escape && { escape }), ...fields } : undefined;
}

/** One that holds the source where it can, since that works on any figtex. Compiling needs a key, but a hash may not. */
export function urlOf({ service, keyed, document, handle, rendition }: Subject): string {
  const { format, ...options } = rendition;
  const source = !keyed && spelledOut(document);
  const whole = source && address(service, `/v1/render.${format}`, { ...source, ...options });
  return whole && whole.length <= LONGEST_URL
    ? whole
    : address(service, `/v1/documents/${handle.hash}.${format}`, options);
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Linux takes no single argument above 128 KiB. */
const LONGEST_BODY = 30_000;

export function curlOf({ service, keyed, document, handle, rendition }: Subject): string {
  const { format, ...options } = rendition;
  const json = JSON.stringify(document);
  return [
    `curl --fail -sS ${shellWord(address(service, `/v1/render.${format}`, options))}`,
    ...(keyed ? ['-H "Authorization: Bearer $FIGTEX_API_KEY"'] : []),
    "-H 'Content-Type: application/json'",
    `--data-raw ${shellWord(json.length <= LONGEST_BODY ? json : JSON.stringify({ hash: handle.hash }))}`,
    `-o figure.${format}`,
  ].join(" \\\n  ");
}

function attribute(text: string): string {
  return text
    .replace(/[&<>"\n]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll("&#38;", "&amp;");
}

/** A tag at the picture's true size, which stands on the baseline of the text around it. */
export function imgOf(subject: Subject): string {
  const { document, handle, rendition } = subject;
  const src = urlOf({
    ...subject,
    rendition: rendition.format === "pdf" ? { ...rendition, format: "svg" } : rendition,
  });
  const text =
    typeof document === "string" ? document : "contents" in document ? String(document.contents) : "";
  const alt = text && text.length <= 200 && /^(TEX|Typst)/.test(handle.type) ? text : "Figure";
  const { width, height } = (rendition.page !== undefined && handle.page_sizes?.[rendition.page]) || handle;
  const drop = handle.depth ? `;vertical-align:${-handle.depth}pt` : "";
  return `<img src="${attribute(src)}" alt="${attribute(alt)}" style="width:${width}pt;height:${height}pt${drop}">`;
}
