/** Gathers marks into markup. Neighbours share the groups for their clips and their style. */
import type { Box } from "../../../model/geometry.js";
import { contains, union } from "../../../model/geometry.js";
import { element } from "./markup.js";

/** Defines something on first use, and gives its `url(#id)`. */
export type Reference = () => string;

export function once(define: () => string): Reference {
  let made: string | undefined;
  return () => (made ??= define());
}

export interface Clip {
  reference: Reference;
  /** Set where the clip is exactly this box. */
  box?: Box;
}

export interface Effects {
  clips: Clip[];
  mask?: Reference;
  filter?: Reference;
  blend?: string;
}

export interface Mark {
  /** One element. */
  markup: string;
  /** Attributes that the element may as well inherit. */
  style?: string;
  bounds: Box;
  /** Set for a filled rectangle, which may be one of a heatmap's cells. */
  cell?: boolean;
}

/** Smoothed edges that meet let the background through, as a seam. */
export const CRISP = ' shape-rendering="crispEdges"';

function shareSide(a: Box, b: Box): boolean {
  const near = (p: number, q: number): boolean => Math.abs(p - q) < 0.01;
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  return (
    (near(dy, 0) && near(a.height, b.height) && (near(dx, a.width) || near(dx, -b.width))) ||
    (near(dx, 0) && near(a.width, b.width) && (near(dy, a.height) || near(dy, -b.height)))
  );
}

export class Layer {
  /** Covers all marks, unclipped. */
  bounds: Box | undefined;
  blends = false;
  #text = "";
  #open: Clip[] = [];
  #style = "";
  #run: string[] = [];

  /** Held back until the next mark shows whether it has a neighbour. */
  #cell: { mark: Mark; effects: Effects; crisp: boolean } | undefined;

  add(mark: Mark, { clips, mask, filter, blend }: Effects): void {
    this.bounds = union(mark.bounds, this.bounds);
    const effects = { clips, mask, filter, blend };
    const crisp = Boolean(mark.cell && this.#cell && shareSide(mark.bounds, this.#cell.mark.bounds));
    this.#releaseCell(crisp);
    if (mark.cell) this.#cell = { mark, effects, crisp };
    else this.#write(mark, effects);
  }

  #releaseCell(hasNeighbour: boolean): void {
    if (!this.#cell) return;
    const { mark, effects, crisp } = this.#cell;
    this.#cell = undefined;
    this.#write(crisp || hasNeighbour ? { ...mark, style: mark.style + CRISP } : mark, effects);
  }

  #write({ markup, style = "", bounds }: Mark, { clips, mask, filter, blend }: Effects): void {
    const needed = clips.filter(
      (clip) => this.#open.includes(clip) || !clip.box || !contains(clip.box, bounds),
    );
    if (mask || filter) {
      markup = element("g", { filter: filter?.(), mask: mask?.() }, styled(style, [markup]));
      style = "";
    }
    if (blend) {
      // A clipped group is isolated, so the blend has to go outside the clips.
      this.#clipTo([]);
      this.#endRun();
      const clipped = needed.reduceRight(
        (inner, clip) => element("g", { "clip-path": clip.reference() }, inner),
        styled(style, [markup]),
      );
      this.#text += element("g", { style: `mix-blend-mode:${blend}` }, clipped);
      this.blends = true;
      return;
    }
    this.#clipTo(needed);
    if (style !== this.#style) this.#endRun();
    this.#style = style;
    this.#run.push(markup);
  }

  markup(): string {
    this.#releaseCell(false);
    this.#clipTo([]);
    this.#endRun();
    return this.#text;
  }

  #clipTo(clips: Clip[]): void {
    let shared = 0;
    while (shared < clips.length && clips[shared] === this.#open[shared]) shared++;
    if (shared === clips.length && shared === this.#open.length) return;
    this.#endRun();
    this.#text += "</g>".repeat(this.#open.length - shared);
    for (const clip of clips.slice(shared)) this.#text += `<g clip-path="${clip.reference()}">`;
    this.#open = clips;
  }

  #endRun(): void {
    this.#text += styled(this.#style, this.#run);
    this.#run = [];
  }
}

function styled(style: string, elements: string[]): string {
  const text = elements.join("");
  if (!style || !text) return text;
  return elements.length === 1 && text.startsWith("<path")
    ? `<path${style}${text.slice("<path".length)}`
    : `<g${style}>${text}</g>`;
}
