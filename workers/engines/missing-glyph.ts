import type { Place } from "../../model/problem.js";
import { nameCharacter, Problem } from "../../model/problem.js";

/** `place` is in the contents unless it says otherwise. Its hint is the engine's own way to get a font. */
export function missingGlyph(character: string, place: Place): Problem {
  const detail = `No font here has the character ${nameCharacter(character)}.`;
  return new Problem("missing_glyph", detail, { pointer: "/contents", ...place });
}
