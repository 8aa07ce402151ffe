/** The one-line way in: an uploaded figure with `?replace_text=` stands for an Overlay on that figure. */
import type { TSchema } from "@sinclair/typebox";
import { OverlaySchema } from "../../model/documents/overlay.js";
import type { Fields } from "./query.js";

const { replace_text, on_error, overflow, template, preamble, engine } = OverlaySchema.properties;

export const REPLACING_FIELDS: Record<string, TSchema> = {
  replace_text,
  on_error,
  overflow,
  template,
  preamble,
  engine,
};

/** The document itself, unless it has one of REPLACING_FIELDS. */
export function withReplacing(document: Fields): Fields {
  const entries = Object.entries(document).filter(
    ([name, value]) => name !== "replace_text" || value !== false,
  );
  const own = entries.filter(([name]) => Object.hasOwn(REPLACING_FIELDS, name));
  const base = Object.fromEntries(entries.filter((entry) => !own.includes(entry)));
  return own.length === 0 ? base : { type: "Overlay", base, ...Object.fromEntries(own) };
}
