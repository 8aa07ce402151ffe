/** Gathers marks into markup. Neighbours share the groups for their clips and their style. */
import type { Box } from "../../../model/geometry.js";
import { contains, union } from "../../../model/geometry.js";
import { element } from "./markup.js";

/** Defines something on first use, and gives its `url(#id)`. */
export type Reference = () => string;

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
}

export class Layer {
  /** Covers all marks, unclipped. */
  bounds: Box | undefined;
  blends = false;
  #text = "";
  #open: Clip[] = [];
  #style = "";
  #run: string[] = [];

  add({ markup, style = "", bounds }: Mark, { clips, mask, filter, blend }: Effects): void {
    this.bounds = union(bounds, this.bounds);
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
