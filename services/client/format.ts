import type { Rendition } from "./types.js";

/** A call's options, or only its format: `render(document, "png")`. */
export type OrFormat<More = unknown> = (Partial<Rendition> & More) | Rendition["format"];

export function optionsOf<More>(given: OrFormat<More>): Partial<Rendition> & Partial<More> {
  return (typeof given === "string" ? { format: given } : given) as Partial<Rendition> & Partial<More>;
}
