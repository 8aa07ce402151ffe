import { distance } from "fastest-levenshtein";

/** The known name nearest to a mistyped one, whatever their letter case and underscores. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const fold = (text: string): string => text.slice(0, 64).toLowerCase().replace(/[_-]/g, "");
  const cost = (candidate: string): number => distance(fold(name), fold(candidate));
  return known.reduce<string | undefined>(
    (best, candidate) => (best === undefined || cost(candidate) < cost(best) ? candidate : best),
    undefined,
  );
}

export function didYouMean(name: string, known: readonly string[]): string {
  const suggestion = nearest(name, known);
  return suggestion === undefined ? "" : ` Did you mean "${suggestion}"?`;
}
