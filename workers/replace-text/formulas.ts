/** Makes each formula lie in one run, however the SVG's author has split its characters. */
import { holdsMath, splitLabel } from "../../model/tex/label.js";
import type { Line, Run } from "../svg/text/lines.js";

type Span = [from: number, to: number];

/** Here and not beside `Line`: every overlay loads this file, and that one brings in the fonts. */
export function textOfLine({ runs }: Line): string {
  return runs.map(({ text }) => text).join("");
}

function formulasIn(text: string): Span[] {
  let at = 0;
  return splitLabel(text).flatMap(({ kind, source }): Span[] => {
    at += source.length;
    return kind === "math" ? [[at - source.length, at]] : [];
  });
}

/** Joins each part to the one before it where `joins` holds for the offset that it starts at. */
function joinWhere<Part>(
  parts: Part[],
  { length, joins }: { length: (part: Part) => number; joins: (at: number) => boolean },
): Part[][] {
  const groups: Part[][] = [];
  let at = 0;
  for (const part of parts) {
    if (joins(at)) groups.at(-1)!.push(part);
    else groups.push([part]);
    at += length(part);
  }
  return groups;
}

function within(spans: Span[]): (at: number) => boolean {
  return (at) => spans.some(([from, to]) => from < at && at < to);
}

/** Lines with no formula of their own may share one. Two dollar signs on two lines are not enough for that. */
function joinLines(lines: Line[]): Line[] {
  const texts = lines.map((line, index) => {
    const text = textOfLine(line);
    const breaks = lines[index + 1]?.runs[0]!.level !== line.runs[0]!.level;
    return (holdsMath(text) ? "-".repeat(text.length) : text) + (breaks ? "\n" : "");
  });
  const whole = texts.join("");
  const shared = formulasIn(whole).filter((span) => /^[^\n]*$|[\\^_=+]/.test(whole.slice(...span)));
  const indexes = lines.map((_, index) => index);
  return joinWhere(indexes, { length: (index) => texts[index]!.length, joins: within(shared) }).map(
    (group) => ({
      ...lines[group[0]!]!,
      runs: group.flatMap((index, place) => {
        const { runs } = lines[index]!;
        const spaced = place < group.length - 1 && texts[index]!.endsWith("\n");
        return spaced ? [...runs, { ...runs.at(-1)!, text: " ", dx: 0 }] : runs;
      }),
    }),
  );
}

/** A formula takes the style of its first character. The words after it keep their own. */
function joinRuns(line: Line): Line {
  const spans = formulasIn(textOfLine(line));
  let at = 0;
  const cut = line.runs.flatMap((run): Run[] => {
    const start = at;
    at += run.text.length;
    const end = spans.find(([from, to]) => from < start && start < to && to < at)?.[1];
    if (end === undefined) return [run];
    return [
      { ...run, text: run.text.slice(0, end - start) },
      { ...run, text: run.text.slice(end - start), dx: 0 },
    ];
  });
  const groups = joinWhere(cut, { length: ({ text }) => text.length, joins: within(spans) });
  return { ...line, runs: groups.map((runs) => ({ ...runs[0]!, text: textOfLine({ ...line, runs }) })) };
}

export function withWholeFormulas(lines: Line[]): Line[] {
  return (lines.length > 1 ? joinLines(lines) : lines).map((line) =>
    line.runs.length > 1 ? joinRuns(line) : line,
  );
}
