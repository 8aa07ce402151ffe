/** matplotlib draws a formula as a group of loose glyphs and rules, and writes its source in a comment before it. */
import type { Element } from "./dom.js";
import { isTag } from "./dom.js";

const ROLE = "mathtext";

function looksLikeMathtext({ name, children }: Element): boolean {
  const [first, ...rest] = children.filter(isTag);
  const loose = first?.name === "text" && !("x" in first.attribs) && first.children.some(isTag);
  return name === "g" && loose && rest.every((rule) => rule.name === "rect");
}

/** Keeps the source as the group's text alternative, which outlasts sanitising. */
export function noteSource(element: Element, comment: string): void {
  if (!comment.includes("$") || !looksLikeMathtext(element)) return;
  Object.assign(element.attribs, { "aria-roledescription": ROLE, "aria-label": comment.trim() });
}

/** The source of a formula that matplotlib has set; undefined for any other element. */
export function mathtextSource(element: Element): string | undefined {
  const { "aria-roledescription": role, "aria-label": source } = element.attribs;
  return role === ROLE && looksLikeMathtext(element) ? source : undefined;
}
