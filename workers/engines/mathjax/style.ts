/** The state of text, and the commands that change it. */
export interface Style {
  family: "serif" | "sans" | "mono";
  bold: boolean;
  italic: boolean;
  /** Relative to 12 pt. */
  size: number;
  color?: string;
  /** Where lines sit in their block: 0 is left, 1 is right. */
  align: number;
  boldMath?: boolean;
}

export const PLAIN: Style = { family: "serif", bold: false, italic: false, size: 1, align: 0 };

const NORMAL = { family: "serif", bold: false, italic: false } as const;

/** LaTeX's sizes in a 12 pt document. */
const SIZES = {
  tiny: 6,
  scriptsize: 8,
  footnotesize: 10,
  small: 10.95,
  normalsize: 12,
  large: 14.4,
  Large: 17.28,
  LARGE: 20.74,
  huge: 24.88,
  Huge: 24.88,
};

export const DECLARATIONS: ReadonlyMap<string, Partial<Style>> = new Map(
  Object.entries<Partial<Style>>({
    normalfont: NORMAL,
    rmfamily: { family: "serif" },
    sffamily: { family: "sans" },
    ttfamily: { family: "mono" },
    bfseries: { bold: true },
    mdseries: { bold: false },
    itshape: { italic: true },
    slshape: { italic: true },
    upshape: { italic: false },
    rm: NORMAL,
    sf: { ...NORMAL, family: "sans" },
    tt: { ...NORMAL, family: "mono" },
    bf: { ...NORMAL, bold: true },
    it: { ...NORMAL, italic: true },
    sl: { ...NORMAL, italic: true },
    boldmath: { boldMath: true },
    unboldmath: { boldMath: false },
    raggedright: { align: 0 },
    centering: { align: 0.5 },
    raggedleft: { align: 1 },
    ...Object.fromEntries(Object.entries(SIZES).map(([name, size]) => [name, { size: size / 12 }])),
  }),
);

/** The name of MathJax's font for a style. */
export function variantOf({ family, bold, italic }: Style): string {
  if (family === "mono") return "monospace";
  if (family === "serif") return bold ? (italic ? "bold-italic" : "bold") : italic ? "-tex-mathit" : "normal";
  if (italic) return bold ? "sans-serif-bold-italic" : "sans-serif-italic";
  return bold ? "bold-sans-serif" : "sans-serif";
}

/** What a command such as \textbf in math, which MathJax passes on as a font's name, changes. */
export function changeFor(variant: string | undefined): Partial<Style> {
  const changes: Record<string, Partial<Style>> = {
    normal: NORMAL,
    bold: { bold: true },
    italic: { italic: true },
    "sans-serif": { family: "sans" },
    monospace: { family: "mono" },
  };
  return changes[variant ?? ""] ?? {};
}

/** The width of a space in Latin Modern at 12 pt, in em. */
export function spaceOf({ family, bold, italic }: Style): number {
  return family === "mono" ? 0.515 : bold ? 0.375 : italic ? 0.35 : 0.326;
}
