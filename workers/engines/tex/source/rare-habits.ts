/** The definitions of templates/rare-habits.tex that a source needs. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { commandsIn, definedIn } from "../../../../model/tex/tokens.js";
import { TEMPLATES_DIR } from "../../../paths.js";

const DEFINITIONS = new Map(
  Array.from(
    readFileSync(join(TEMPLATES_DIR, "rare-habits.tex"), "utf8").matchAll(
      /^\\providecommand\\([a-zA-Z]+).*/gm,
    ),
    ([line, name]) => [name!, line],
  ),
);

const USE = new RegExp(`\\\\(?:${[...DEFINITIONS.keys()].join("|")})(?![a-zA-Z])`);

export function rareHabitsFor(source: string): string[] {
  if (!USE.test(source)) return [];
  const own = definedIn(source);
  return [...commandsIn(source)].flatMap((name) => (own.has(name) ? [] : (DEFINITIONS.get(name) ?? [])));
}
