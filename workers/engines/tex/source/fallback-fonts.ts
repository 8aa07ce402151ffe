/** Finds installed fonts for the characters that Latin Modern lacks, through fontconfig. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { LRUCache } from "lru-cache";
import type { TexEngine } from "../../../../model/engines.js";
import { extraFontDirs } from "../../../fonts.js";

/** Faces that sit well beside Latin Modern come first. Any other that has the character will do. */
const PREFERRED = {
  serif: [
    "CMU Serif",
    "Noto Serif CJK",
    "Noto Serif",
    "Noto Naskh",
    "FreeSerif",
    "DejaVu Serif",
    "DejaVu Sans",
  ],
  sans: ["CMU Sans Serif", "Noto Sans CJK", "Noto Sans", "DejaVu Sans"],
};

const FORMAT =
  "%{file}\t%{index}\t%{family[0]}\t%{weight}\t%{slant}\t%{width}\t%{color}\t%{fontformat}\t%{charset}\n";
const [REGULAR, BOLD, ITALIC, NORMAL_WIDTH] = [80, 200, 100, 100];

/** The OpenType tags of the scripts whose letters change shape or order in context. */
const SHAPED_SCRIPTS = {
  Arabic: "arab",
  Hebrew: "hebr",
  Devanagari: "dev2",
  Bengali: "bng2",
  Tamil: "tml2",
  Thai: "thai",
};

interface Face {
  file: string;
  index: number;
  family: string;
  weight: number;
  slant: number;
  /** Fontconfig's ranges of code points, in hex. */
  charset: string;
}

export interface Fallbacks {
  familyOf(character: string): string | undefined;
  /** The TeX that declares those families. */
  declarations: string;
}

async function list(program: string, args: string[]): Promise<Face[]> {
  const listed = await promisify(execFile)(program, [`--format=${FORMAT}`, ...args], {
    maxBuffer: 2 ** 28,
  }).catch(() => undefined);
  return (listed?.stdout ?? "").split("\n").flatMap((line) => {
    const [file = "", index, family = "", weight, slant, width, color, format = "", charset = ""] =
      line.split("\t");
    // TeX must be able to read the name, and to embed the outlines.
    const usable =
      /^[\w/ .+-]+\.(otf|ttf|ttc|otc)$/i.test(file) && color !== "True" && /CFF|TrueType/.test(format);
    const face = {
      file,
      index: Number(index),
      family,
      weight: Number(weight),
      slant: Number(slant),
      charset,
    };
    return usable && Number(width) === NORMAL_WIDTH && face.index < 0x10000 && face.weight >= 0 ? [face] : [];
  });
}

function covers({ charset }: Face, code: number): boolean {
  return charset.split(" ").some((range) => {
    const [from = "", to = from] = range.split("-");
    return parseInt(from, 16) <= code && code <= parseInt(to, 16);
  });
}

/** Han characters take the forms of the language that the text around them is in. */
function regionOf(text: string): string {
  return /[\p{sc=Hiragana}\p{sc=Katakana}]/u.test(text) ? "JP" : /\p{sc=Hangul}/u.test(text) ? "KR" : "SC";
}

function nearest(faces: Face[], weight: number, slant: number): Face {
  const distance = (face: Face): number => Math.abs(face.weight - weight) + 2 * Math.abs(face.slant - slant);
  return faces.reduce((best, face) => (distance(face) < distance(best) ? face : best));
}

function fontName({ file, index }: Face, engine: TexEngine, script: string | undefined): string {
  if (engine !== "lualatex")
    return `[${file}${index ? `:${index}` : ""}]${script ? `:script=${script}` : ""}`;
  return `[${file}]${index ? `(${index})` : ""}:${script ? `mode=node;script=${script}` : "mode=harf"}`;
}

export class FallbackFonts {
  private faces: Promise<Face[]> | undefined;
  private readonly covering = new LRUCache<string, Face[]>({ max: 20_000 });

  constructor(private readonly fontDirs: string[]) {}

  async for(
    characters: string[],
    { engine, sans }: { engine: TexEngine; sans: boolean },
  ): Promise<Fallbacks> {
    const faces = characters.length > 0 ? await this.installed() : [];
    const region = regionOf(characters.join(""));
    const rank = ({ family }: Face): number => {
      const preferred = PREFERRED[sans ? "sans" : "serif"];
      const place = preferred.findIndex(
        (name) => family === name || (name.startsWith("Noto") && family.startsWith(name)),
      );
      return (
        (place < 0 ? preferred.length : place) +
        (family.includes("CJK") && !family.endsWith(region) ? 0.5 : 0)
      );
    };
    const families = new Map<string, string>();
    const chosen = new Map<string, string>();
    const declarations: string[] = [];
    for (const character of characters) {
      const candidates =
        this.covering.get(character) ?? faces.filter((face) => covers(face, character.codePointAt(0)!));
      this.covering.set(character, candidates);
      if (candidates.length === 0) continue;
      const { family } = candidates.reduce((best, face) => (rank(face) < rank(best) ? face : best));
      const script = Object.entries(SHAPED_SCRIPTS).find(([name]) =>
        new RegExp(`\\p{sc=${name}}`, "u").test(character),
      )?.[1];
      const own = candidates.filter((face) => face.family === family);
      const styles = [
        nearest(own, REGULAR, 0),
        nearest(own, BOLD, 0),
        nearest(own, REGULAR, ITALIC),
        nearest(own, BOLD, ITALIC),
      ];
      const files = styles.map((face) => `{${fontName(face, engine, script)}}`).join("");
      if (!families.has(files)) {
        families.set(files, `figtex${families.size}`);
        declarations.push(`\\figtexfamily{${families.get(files)}}${files}`);
      }
      chosen.set(character, families.get(files)!);
    }
    return { familyOf: (character) => chosen.get(character), declarations: declarations.join("%\n") };
  }

  private installed(): Promise<Face[]> {
    this.faces ??= Promise.all([
      list("fc-list", []),
      list("fc-scan", extraFontDirs({ fontDirs: this.fontDirs })),
    ]).then((lists) =>
      lists.flat().sort((a, b) => (a.file < b.file ? -1 : a.file > b.file ? 1 : a.index - b.index)),
    );
    return this.faces;
  }
}
