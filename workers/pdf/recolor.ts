/** Replaces the black ink of a PDF page, in its content and in the forms and patterns that it draws. */
import type { PDFObject, PDFPageLeaf } from "@cantoo/pdf-lib";
import { PDFArray, PDFDict, PDFName, PDFRawStream } from "@cantoo/pdf-lib";
import { channels } from "../../model/color.js";
import type { Color, Pdf } from "../../model/drawing.js";
import { BLACK } from "../../model/drawing.js";
import { round } from "../../model/geometry.js";
import { sha256 } from "../../model/hash.js";
import { formWith, replaceOperations, resourceOf, rewritePage, withContent } from "./operations.js";
import { pageText, unpackForm } from "./streams.js";

const DEVICE_SPACES: Record<string, string> = { g: "/DeviceGray", rg: "/DeviceRGB", k: "/DeviceCMYK" };

/** The spaces in which zeros are black. In a Separation or an Indexed space they need not be. */
const PLAIN_SPACE = /^\/(Device(Gray|RGB|CMYK)|Cal(Gray|RGB)|ICCBased)$/;

/** The space that is added to the resources for uncoloured patterns in the ink. */
const RGB_PATTERN = "/FigtexRgbPattern";

/** The colour that content starts in, spelled out. */
const IN_BLACK = "0 g 0 G\n";

/** Colour spaces by the operator that sets them: `cs` for fills and `CS` for strokes. */
type Spaces<Space = string> = Record<string, Space>;

/** What content has to do with the resources round it. */
interface Surroundings {
  /** The spaces of what draws it. */
  inherited?: Spaces;
  /** Whether naming a space makes the colour black. */
  startsBlack?: (space: string) => boolean;
  /** Hears of each `Do` and `gs`. */
  onUse?: (operator: string, name: string, spaces: Spaces) => void;
}

function isBlack(operands: string[]): boolean {
  const values = operands.map(Number).join();
  return values === "0" || values === "0,0,0" || values === "0,0,0,1";
}

/** `isPlain` says whether a named colour space is one in which zeros are black, or patterns in one. */
export function recolorContent(
  content: string,
  rgb: string,
  isPlain: (space: string) => boolean,
  { inherited, startsBlack, onUse }: Surroundings = {},
): string {
  const saved: Spaces[] = [];
  let spaces: Spaces = { ...inherited };
  return replaceOperations(content, ({ operator, operands }) => {
    const name = operator.toLowerCase();
    const [cs, rg] = operator === name ? ["cs", "rg"] : ["CS", "RG"];
    const space = spaces[cs];
    if (operator === "q") saved.push({ ...spaces });
    else if (operator === "Q") spaces = saved.pop() ?? spaces;
    else if (operator === "Do" || operator === "gs") onUse?.(operator, operands[0] ?? "", spaces);
    else if (name === "cs") {
      spaces[cs] = operands[0] ?? "";
      if (startsBlack?.(spaces[cs])) return `${rgb} ${rg}`;
    } else if (Object.hasOwn(DEVICE_SPACES, name)) {
      spaces[cs] = DEVICE_SPACES[name]!;
      if (isBlack(operands)) return `${rgb} ${rg}`;
    } else if ((name === "sc" || name === "scn") && space) {
      const pattern = operands.at(-1)?.startsWith("/") ? operands.at(-1) : undefined;
      if (isPlain(space) && isBlack(pattern ? operands.slice(0, -1) : operands))
        return pattern ? `${RGB_PATTERN} ${cs} ${rgb} ${pattern} ${operator}` : `${rgb} ${rg}`;
      // An earlier replacement changed the space, so it is named again for colours that stay.
      return `${space} ${cs} ${operands.join(" ")} ${operator}`;
    }
    return undefined;
  });
}

function isPlainSpace(space: unknown): boolean {
  if (!(space instanceof PDFArray)) return PLAIN_SPACE.test(String(space));
  const [family, base] = [space.lookup(0), space.lookup(1)];
  if (family !== PDFName.of("Pattern")) return PLAIN_SPACE.test(String(family));
  return PLAIN_SPACE.test(String(base instanceof PDFArray ? base.lookup(0) : base));
}

/** A space starts in zeros, which with four inks are white; DeviceCMYK alone starts in black. */
function isBlackAtFirst(space: unknown): boolean {
  if (!(space instanceof PDFArray)) return isPlainSpace(space);
  const profile = space.lookup(1);
  if (profile instanceof PDFRawStream && String(profile.dict.lookup(PDFName.of("N"))) === "4") return false;
  return PLAIN_SPACE.test(String(space.lookup(0)));
}

/** Some readers start a soft mask in the colour of the moment, so the ink would change what it lets through. */
function startMaskInBlack(state: PDFObject | undefined): void {
  const mask = state instanceof PDFDict ? state.lookup(PDFName.of("SMask")) : undefined;
  if (!(mask instanceof PDFDict)) return;
  const group = mask.lookup(PDFName.of("G"));
  if (!(group instanceof PDFRawStream)) return;
  const text = unpackForm(group)?.toString("latin1");
  if (text === undefined || text.startsWith(IN_BLACK)) return;
  mask.set(PDFName.of("G"), mask.context.register(formWith(group.dict.clone(), IN_BLACK + text)));
}

/** What a form calls a space of its caller's. Forms share tables, so the name follows from the space. */
function borrowedName(space: PDFObject): string {
  if (space instanceof PDFName) return String(space);
  return `/FigtexSpace${sha256(String(space)).slice(0, 12)}`;
}

function addSpace(resources: PDFDict, name: string, space: PDFObject): void {
  const found = resources.lookup(PDFName.of("ColorSpace"));
  const table = found instanceof PDFDict ? found : resources.context.obj({});
  if (table !== found) resources.set(PDFName.of("ColorSpace"), table);
  table.set(PDFName.of(name.slice(1)), space);
}

function mapSpaces<From, To>(spaces: Spaces<From>, change: (space: From) => To): Spaces<To> {
  return Object.fromEntries(Object.entries(spaces).map(([use, space]) => [use, change(space)]));
}

/** A colour as the operands of `rg`. */
export function rgbOperands(color: Color): string {
  return channels(color)
    .slice(0, 3)
    .map((channel) => round(channel, 4))
    .join(" ");
}

/** The page's content with `ink` for black. The forms that it draws are changed in place. */
export function recolorPage(page: PDFPageLeaf, ink: Color): string {
  if (ink === BLACK) return pageText(page);
  const rgb = rgbOperands(ink);
  const callers = new Map<PDFDict | undefined, Spaces<PDFObject>>();
  const states = new Set<PDFObject | undefined>();
  return rewritePage(page, (content, { resources, inherits, form }) => {
    const outer = callers.get(form) ?? {};
    const added = new Map(Object.values(outer).map((space) => [borrowedName(space), space]));
    added.set(RGB_PATTERN, page.context.obj(["Pattern", "DeviceRGB"]));
    const spaceOf = (name: string): PDFObject =>
      resourceOf(resources, "ColorSpace", name) ?? added.get(name) ?? PDFName.of(name.slice(1));
    const onUse = (operator: string, name: string, spaces: Spaces): void => {
      const used = resourceOf(resources, operator === "gs" ? "ExtGState" : "XObject", name);
      if (used instanceof PDFRawStream) {
        if (!callers.has(used.dict)) callers.set(used.dict, mapSpaces(spaces, spaceOf));
      } else if (!states.has(used)) {
        states.add(used);
        startMaskInBlack(used);
      }
    };
    const recolored = recolorContent(
      inherits ? content : IN_BLACK + content,
      rgb,
      (name) => isPlainSpace(spaceOf(name)),
      {
        inherited: mapSpaces(outer, borrowedName),
        startsBlack: (name) => isBlackAtFirst(spaceOf(name)),
        onUse,
      },
    );
    for (const [name, space] of added)
      if (resources && !(space instanceof PDFName) && recolored.includes(name))
        addSpace(resources, name, space);
    return recolored;
  });
}

/** The item's PDF, with `ink` for the black of its page. */
export function recoloredData(item: Pdf, ink: Color): Promise<Uint8Array> {
  return withContent(item, (page) => recolorPage(page, ink));
}
