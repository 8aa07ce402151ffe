/** Which text is replaced, and by which documents. */
import type { Replacing, TexSetup } from "../../model/documents/replace-text.js";
import { tidyText } from "../../model/documents/replace-text.js";
import { pointerTo } from "../../model/problem.js";
import type { Nested } from "../../model/schema/fields.js";
import type { Wanted } from "../overlay/typeset.js";
import { textOfLine, withWholeFormulas } from "./formulas.js";
import type { Line, Run } from "../svg/text/lines.js";
import { labelFor, trimRun } from "./source.js";

/** A run, and what is typeset for it: nothing for white space. */
export interface Piece extends Run {
  wanted?: Wanted;
  /** It is plain text, which the user never asked TeX to understand. */
  literal?: boolean;
}

export interface ChosenLine extends Line {
  runs: Piece[];
}

export interface Choice {
  replaced: ChosenLine[];
  /** The lines of the same element that stay live text. */
  kept: Line[];
}

export type Chooser = (lines: Line[]) => Choice | undefined;

export interface TextRule {
  /** Whether text that is no TeX is typeset too. */
  all: boolean;
  setup: TexSetup;
  isTex(text: string): boolean;
  /** The part of the request that the text comes from. */
  pointer: string;
}

/** The rule of a normalised Overlay or chart whose `replace_text` is `true` or "all". */
export function ruleOf(
  { replace_text, template, preamble, engine, fallback }: Replacing,
  { isTex, pointer }: Pick<TextRule, "isTex" | "pointer">,
): TextRule {
  const setup = { template, preamble, engine, fallback } as TexSetup;
  return { all: replace_text === "all", setup, isTex, pointer };
}

function pieceOf(run: Run, { setup, isTex, pointer }: TextRule): Piece {
  const { core } = trimRun(run.text);
  if (core === "") return run;
  const literal = !isTex(core);
  const document = labelFor(core, { style: run.style, isTex: !literal, setup });
  return { ...run, literal, wanted: { document, pointer } };
}

/** An element is replaced whole, so that its lines stay in one font. */
export function chooseByRule(rule: TextRule): Chooser {
  return (given) => {
    const lines = withWholeFormulas(given);
    if (!rule.all && !lines.some(({ runs }) => runs.some(({ text }) => rule.isTex(text)))) return undefined;
    const replaced = lines.map((line) => ({ ...line, runs: line.runs.map((run) => pieceOf(run, rule)) }));
    return { replaced, kept: [] };
  };
}

/** A key is all of an element's text, or all of one of its lines. Those that are met join `used`. */
export function chooseByMap(map: Record<string, Nested>, used: Set<string>): Chooser {
  const match = (lines: Line[]): ChosenLine | undefined => {
    const texts = lines.map((line) => trimRun(textOfLine(line)).core);
    const key = [texts.join(" "), texts.join("")].map(tidyText).find((each) => Object.hasOwn(map, each));
    if (key === undefined) return undefined;
    used.add(key);
    const first = lines[0]!.runs.find(({ text }) => trimRun(text).core !== "") ?? lines[0]!.runs[0]!;
    const wanted = { document: map[key]!, pointer: pointerTo("/replace_text", key) };
    return { ...lines[0]!, runs: [{ ...first, text: key, dx: 0, wanted }] };
  };
  return (lines) => {
    const whole = match(lines);
    if (whole) return { replaced: [whole], kept: [] };
    const matches = lines.map((line) => match([line]));
    const replaced = matches.filter((each) => each !== undefined);
    return replaced.length > 0 ? { replaced, kept: lines.filter((_, index) => !matches[index]) } : undefined;
  };
}
