const OPENING = '"hash":"';

/** The documents that a source names as `{hash}`. Its canonical JSON has one way to write that. */
export function referencesIn(source: Buffer | undefined): string[] {
  const found = new Set<string>();
  for (let at = source?.indexOf(OPENING) ?? -1; at >= 0; at = source!.indexOf(OPENING, at + 1)) {
    const start = at + OPENING.length;
    const hash = source!.toString("latin1", start, start + 64);
    if (/^[0-9a-f]{64}$/.test(hash)) found.add(hash);
  }
  return [...found];
}
