/** Text in XML. It imports nothing, so the fast path for labels can use it. */

/** The characters that XML forbids, even as references. */
export const NOT_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const SPECIAL = new RegExp(`[&<>"]|${NOT_XML.source}`, "gu");

/** Path data is most of what is escaped, and this test is quicker than the search. */
const NOT_PLAIN = /[^ !#-%'-;=?-~]/;

/** Text that stays text in an element or between double quotes. Characters that XML forbids become spaces. */
export function escapeXml(text: string): string {
  if (!NOT_PLAIN.test(text)) return text;
  return text.replace(SPECIAL, (character) => ENTITIES[character] ?? " ");
}
