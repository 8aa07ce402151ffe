/** What outlives a reload. A browser may refuse storage or run out of it, and then nothing does. */

type Kind = "localStorage" | "sessionStorage";

export function recall(kind: Kind, name: string): unknown {
  try {
    return JSON.parse(window[kind].getItem(`figtex.${name}`) ?? "null");
  } catch {
    return null;
  }
}

export function keep(kind: Kind, name: string, value: unknown): void {
  try {
    window[kind].setItem(`figtex.${name}`, JSON.stringify(value));
  } catch {
    // The page works without it.
  }
}
