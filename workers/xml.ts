/** Text in XML. It imports nothing, so the fast path for labels can use it. */

/** The characters that XML forbids, even as references. */
export const NOT_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const SPECIAL = new RegExp(`[&<>"]|${NOT_XML.source}`, "gu");

/** Text that stays text in an element or between double quotes. Characters that XML forbids become spaces. */
export function escapeXml(text: string): string {
  return text.replace(SPECIAL, (character) => ENTITIES[character] ?? " ");
}
