/** Ids, and the attributes that point at them. */
import type { Element } from "./dom.js";
import { elementsOf, HREF, targetId } from "./dom.js";
import { REFERRING } from "./vocabulary.js";

/** An id in characters that need no quoting in a URL, in CSS or in XML. */
export function safeId(id: string): string {
  let decoded = id;
  try {
    decoded = decodeURIComponent(id);
  } catch {
    // A lone "%" is part of the name.
  }
  return decoded.replace(/[^\w.-]/gu, (character) => `_${character.codePointAt(0)!.toString(16)}_`);
}

/** The ids that a sanitised value names with `url()`. */
export function idsIn(value: string | undefined): string[] {
  return value?.includes("url(") ? [...value.matchAll(/url\(#([^)]*)\)/g)].map(([, id]) => id!) : [];
}

/** Prefixes every id and reference of a sanitised tree. */
export function prefixIds(root: Element, prefix: string): void {
  for (const element of elementsOf(root)) {
    const { attribs } = element;
    const target = targetId(element);
    if (attribs.id !== undefined) attribs.id = prefix + attribs.id;
    if (target !== undefined) attribs[HREF] = `#${prefix}${target}`;
    for (const name of REFERRING)
      if (attribs[name]?.includes("url("))
        attribs[name] = attribs[name].replaceAll("url(#", `url(#${prefix}`);
  }
}
