/** Which installed face draws a character: one of the family asked for, else a like one, else DejaVu. */
import { familiesOf, formatFamilies } from "../css/values.js";
import type { Computed } from "../tree/computed.js";
import { withNamedFace } from "./face-name.js";
import type { Face, FontSettings } from "./installed.js";
import { installedFamilies } from "./installed.js";

export const WIDTHS = [
  ...["ultra-", "extra-", "", "semi-"].map((degree) => `${degree}condensed`),
  "normal",
  ...["semi-", "", "extra-", "ultra-"].map((degree) => `${degree}expanded`),
];

const HELVETICA = "helvetica,arial,liberation sans,arimo,nimbus sans,tex gyre heros,freesans";
const TIMES = "times,times new roman,liberation serif,tinos,nimbus roman,tex gyre termes,freeserif";
const COURIER = "courier,courier new,liberation mono,cousine,nimbus mono ps,tex gyre cursor,freemono";

/** Each group's families have the same widths, or near enough that labels still fit. */
const ALIKE = [
  `${HELVETICA},helvetica neue`,
  TIMES,
  COURIER,
  "arial narrow,helvetica narrow,liberation sans narrow,nimbus sans narrow,tex gyre heros cn",
  "calibri,carlito",
  "cambria,caladea",
  "georgia,gelasio",
  "palatino,palatino linotype,book antiqua,p052,tex gyre pagella",
  "century schoolbook,new century schoolbook,c059,tex gyre schola",
  "bookman,bookman old style,urw bookman,tex gyre bonum",
  "avant garde,century gothic,urw gothic,tex gyre adventor",
  "computer modern,computer modern roman,cmu serif,latin modern roman",
  "computer modern sans serif,cmu sans serif,latin modern sans",
  "verdana,bitstream vera sans,dejavu sans",
].map((group) => group.split(","));

/** Browsers start from Arial, Times and a monospace font, and figures are laid out for those. */
const GENERIC = {
  sans: `${HELVETICA},dejavu sans`.split(","),
  serif: `${TIMES},dejavu serif`.split(","),
  mono: ["dejavu sans mono"],
};

const WIDE_COVERAGE = {
  sans: ["dejavu sans", "noto sans cjk sc", "dejavu math tex gyre"],
  serif: ["dejavu serif", "dejavu sans", "noto serif cjk sc", "dejavu math tex gyre"],
  mono: ["dejavu sans", "noto sans mono cjk sc", "dejavu math tex gyre"],
};

const GENERIC_NAME = /^(ui-)?(serif|sans([- ]serif)?|mono(space)?|cursive|fantasy|system-ui)$/;
/** Characters that take no glyph of their own. */
const INVISIBLE = /^[\s\p{Cc}\p{Default_Ignorable_Code_Point}]$/u;

function kindOf(name: string): keyof typeof GENERIC {
  if (/mono|courier|consol|menlo|code|typewriter/.test(name)) return "mono";
  const serif = /serif|times|roman|georgia|cambria|garamond|palatino|minion|baskerville|book|stix|math|cmr/;
  return serif.test(name) && !name.includes("sans") ? "serif" : "sans";
}

/** Illustrator and PDF converters name a face, such as TimesNewRomanPS-BoldMT, in place of its family. */
function withFamily(name: string): string[] {
  const family = name.replace(/(PS)?(-(Regular|Roman|Bold|Italic|Oblique|It)+)?(MT)?$/, "");
  return [name, family.replace(/(?<=[a-z])(?=[A-Z])/g, " ")].map((each) => each.toLowerCase());
}

function twinsOf(name: string): string[] {
  return ALIKE.find((group) => group.includes(name)) ?? [];
}

function familyOrder(list: string): string[] {
  const asked = [...new Set(familiesOf(list).flatMap(withFamily))];
  const kind = kindOf(asked.find((name) => GENERIC_NAME.test(name)) ?? asked[0] ?? "serif");
  const named = asked.flatMap((name) =>
    GENERIC_NAME.test(name) ? GENERIC[kindOf(name)] : [name, ...twinsOf(name)],
  );
  return [...named, ...GENERIC[kind], ...WIDE_COVERAGE[kind]];
}

/** A list of families that leads a browser to the widths used here, whatever its own generic fonts are. */
export function withTwins(list: string): string {
  const spelled = new Map(familiesOf(list).map((name) => [name.toLowerCase(), name]));
  const asked = [...spelled.keys()];
  const named = asked.flatMap((name) =>
    GENERIC_NAME.test(name) ? [...GENERIC[kindOf(name)], name] : [name, ...twinsOf(name)],
  );
  const last = asked.some((name) => GENERIC_NAME.test(name)) ? [] : GENERIC[kindOf(asked[0] ?? "serif")];
  return formatFamilies([...new Set([...named, ...last])].map((name) => spelled.get(name) ?? name));
}

/** The kind of font that a list of families ends up at, where it names none that is installed or has a twin. */
export function genericOf(list: string, settings: FontSettings): keyof typeof GENERIC | undefined {
  const installed = installedFamilies(settings);
  const asked = familiesOf(list).flatMap(withFamily);
  for (const name of asked) {
    if (GENERIC_NAME.test(name)) return kindOf(name);
    const twins = ALIKE.find((group) => group.includes(name)) ?? [name];
    if (twins.some((twin) => installed.has(twin))) return undefined;
  }
  return kindOf(asked[0] ?? "serif");
}

/** CSS's order: the width matters most, then the slant, then the weight. */
function closest(faces: Face[], style: Computed): Face {
  const width = WIDTHS.indexOf(style["font-stretch"]!) + 1 || 5;
  const weight = Number(style["font-weight"]);
  const distance = (face: Face): number =>
    1e5 * Math.abs(face.width - width) +
    1e4 * Number(face.italic === (style["font-style"] === "normal")) +
    1e3 * Number(weight > 500 ? face.weight < weight : face.weight > 500) +
    Math.abs(face.weight - weight);
  return faces.reduce((best, face) => (distance(face) < distance(best) ? face : best));
}

/** Picks the face for each character of text in a style; undefined where any face will do, or none can. */
export function faceChooser(
  given: Computed,
  settings: FontSettings,
): (character: string) => Face | undefined {
  const style = withNamedFace(given);
  const installed = installedFamilies(settings);
  const order = familyOrder(style["font-family"]!);
  const preferred = order.flatMap((name) =>
    installed.has(name) ? closest(installed.get(name)!, style) : [],
  );
  return (character) => {
    if (character === " ") return preferred[0];
    if (INVISIBLE.test(character)) return undefined;
    const covers = (face: Face): boolean => face.has(character.codePointAt(0)!);
    return (
      preferred.find(covers) ?? [...installed.values()].map((faces) => closest(faces, style)).find(covers)
    );
  };
}

/** The characters of a text that no installed font has, up to as many as are worth naming. */
export function missingCharacters(text: string, settings: FontSettings): string[] {
  const missing: string[] = [];
  let faces: Face[] | undefined;
  for (const character of new Set(text)) {
    if (character < "\x7f" || INVISIBLE.test(character)) continue;
    faces ??= [...new Set([...installedFamilies(settings).values()].flat())];
    if (!faces.some((face) => face.has(character.codePointAt(0)!)) && missing.push(character) === 100) break;
  }
  return missing;
}
