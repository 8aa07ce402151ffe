/**
 * Reads the compiler's web SVG, which names each glyph's font and index and carries each run's text.
 * Text and rules in plain colours become outlines at once, which spares a label the way through PDF.
 */
import { decodeXML } from "entities";
import { LRUCache } from "lru-cache";
import svgpath from "svgpath";
import { parseColor } from "../../../model/color.js";
import type { Glyph, Item, Paint, Path, Text } from "../../../model/drawing.js";
import { INK, inkOrColor } from "../../../model/drawing.js";
import type { Point } from "../../../model/geometry.js";
import { boxPath } from "../../../model/geometry.js";

const RUN =
  /<g [^>]*class="typst-text"[^>]*>((?:<use [^>]*>)*).*?<foreignObject [^>]*width="([\d.]+)" height="([\d.]+)"><h5:div [^>]*>([^<]*)<\/h5:div><\/foreignObject><\/g><\/g>/sy;

/** An id is a font's four bytes and a glyph's index in base64, less trailing zeros: glyph 0 leaves six digits. */
const FONT_ID_LENGTH = "g".length + 6;

/** The text layer is drawn at a sixteenth of the font's units. */
const TEXT_LAYER_UNIT = 16;

interface Outline {
  d: string;
  /** How many characters it stands for. */
  characters: number;
}

interface Run {
  glyphs: { id: string; x: number; y: number; text: string }[];
  /** Whether each glyph's text is known for certain. */
  matched: boolean;
  text: string;
  width: number;
  unitsPerEm: number;
  end: number;
}

function attribute(tag: string, name: string): string | undefined {
  const start = tag.indexOf(` ${name}="`);
  return start < 0
    ? undefined
    : tag.slice(start + name.length + 3, tag.indexOf('"', start + name.length + 3));
}

function paintOf(css: string | undefined): Paint | undefined {
  if (css === "#000") return INK;
  const color = css === undefined ? undefined : parseColor(css);
  return color && inkOrColor(color);
}

/** By a glyph's id. A document may bring a font with another's id, so `d` says which outline was meant. */
const shapes = new LRUCache<string, { d: string; unitsPerEm: number; shape: Pick<Glyph, "font" | "d"> }>({
  max: 5000,
});

function shapeOf(id: string, d: string, unitsPerEm: number): Pick<Glyph, "font" | "d"> {
  const known = shapes.get(id);
  if (known?.d === d && known.unitsPerEm === unitsPerEm) return known.shape;
  const shape = {
    font: `Typst-${Buffer.from(id.slice(1, FONT_ID_LENGTH), "base64").toString("hex")}`,
    d: svgpath(d)
      .scale(1000 / unitsPerEm)
      .round(1)
      .rel()
      .round(1)
      .toString(),
  };
  // A slice of the SVG would keep all of it alive.
  shapes.set(structuredClone(id), { d: structuredClone(d), unitsPerEm, shape });
  return shape;
}

export class Scene {
  private readonly outlines = new Map<string, Outline>();
  /** By where each starts in the body. */
  private readonly runs = new Map<number, Run | undefined>();
  private readonly body: string;

  constructor(svg: string) {
    for (const [tag] of svg.matchAll(/<path id="g[^>]*>/g)) {
      const characters = 1 + Number(attribute(tag, "data-liga-len") ?? 0);
      this.outlines.set(attribute(tag, "id")!, { d: attribute(tag, "d") ?? "", characters });
    }
    const start = svg.indexOf('<g class="typst-page"');
    const script = svg.indexOf("<script", start);
    this.body = svg.slice(start, script < 0 ? svg.lastIndexOf("</svg>") : script);
    for (const { index } of this.body.matchAll(/<g [^>]*class="typst-text"/g))
      this.runs.set(index, this.runAt(index));
  }

  /** The first character that no font has. Typst draws a box for it and says nothing. */
  missingCharacter(): string | undefined {
    for (const run of this.runs.values()) {
      const missing = run?.glyphs.find(({ id }) => id.length <= FONT_ID_LENGTH);
      if (run && missing)
        return (run.matched && missing.text) || (/[^\0-\x7f]/u.exec(run.text)?.[0] ?? run.text);
    }
    return undefined;
  }

  /** The page as outlines; undefined if it has anything else, or text that could not be selected rightly. */
  items(): Item[] | undefined {
    const items: Item[] = [];
    const origins: Point[] = [[0, 0]];
    const tags = /<[^>]*>/g;
    for (let match = tags.exec(this.body); match; match = tags.exec(this.body)) {
      const [tag] = match;
      const [x, y] = origins.at(-1)!;
      if (tag === "</g>") origins.pop();
      else if (attribute(tag, "class") === "typst-text") {
        const run = this.runs.get(match.index);
        const text = run?.matched && this.text(tag, run, [x, y]);
        if (!run || !text) return undefined;
        items.push(text);
        tags.lastIndex = run.end;
      } else if (tag.startsWith("<g")) {
        const shift = /^translate\(([-\d.]+), ?([-\d.]+)\)$/.exec(
          attribute(tag, "transform") ?? "translate(0,0)",
        );
        if (!shift || tag.includes("clip")) return undefined;
        origins.push([x + Number(shift[1]), y + Number(shift[2])]);
      } else {
        const rule = ruleOf(tag, [x, y]);
        if (!rule) return undefined;
        items.push(rule);
      }
    }
    return items;
  }

  private runAt(index: number): Run | undefined {
    RUN.lastIndex = index;
    const [, uses = "", width, height, escaped] = RUN.exec(this.body) ?? [];
    if (escaped === undefined) return undefined;
    const text = decodeXML(escaped);
    const characters = Array.from(text);
    let used = 0;
    const glyphs = (uses.match(/<use [^>]*>/g) ?? []).map((tag) => {
      const id = attribute(tag, "href")!.slice(1);
      const own = characters.slice(used, (used += this.outlines.get(id)?.characters ?? 1)).join("");
      return { id, x: Number(attribute(tag, "x") ?? 0), y: Number(attribute(tag, "y") ?? 0), text: own };
    });
    // Scripts that run from the right, or reorder their letters, do not pair glyphs with characters in turn.
    const matched = used === characters.length && !/[\u0590-\u109f\u1780-\u17ff\ufb1d-\ufeff]/.test(text);
    const unitsPerEm = Math.round(Number(height) * TEXT_LAYER_UNIT);
    return { glyphs, matched, text, width: Number(width) * TEXT_LAYER_UNIT, unitsPerEm, end: RUN.lastIndex };
  }

  private text(tag: string, { glyphs: used, width, unitsPerEm }: Run, [x, y]: Point): Text | undefined {
    const unit = Number(/^scale\(([\d.e-]+),/.exec(attribute(tag, "transform") ?? "")?.[1]);
    const fill = paintOf(attribute(tag, "fill"));
    if (!fill || !(unit > 0) || tag.includes("stroke")) return undefined;
    const glyphs: Glyph[] = [];
    const at: number[] = [];
    for (const [index, glyph] of used.entries()) {
      const d = this.outlines.get(glyph.id)?.d;
      // A glyph with no outline is a space, or a picture such as a colour emoji.
      if (!d && glyph.text.trim() !== "") return undefined;
      const advance = Math.round((((used[index + 1]?.x ?? width) - glyph.x) * 1000) / unitsPerEm);
      const shape = shapeOf(glyph.id, d ?? "", unitsPerEm);
      glyphs.push({ font: shape.font, d: shape.d, advance, text: glyph.text });
      at.push(x + glyph.x * unit, y - glyph.y * unit);
    }
    return { kind: "text", size: unit * unitsPerEm, fill, glyphs, at };
  }
}

/** A level line with square ends, such as a fraction's bar, as the box that it fills. */
function ruleOf(tag: string, [x, y]: Point): Path | undefined {
  const line = /^<path class="typst-shape" d="M 0 0 L ([\d.]+) 0 "/.exec(tag);
  const fill = paintOf(attribute(tag, "stroke"));
  if (!line || !fill || /dash|linecap/.test(tag)) return undefined;
  const height = Number(attribute(tag, "stroke-width") ?? 1);
  return { kind: "path", d: boxPath({ x, y: y - height / 2, width: Number(line[1]), height }), fill };
}
