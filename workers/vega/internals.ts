/** The parts of Vega that it exports for embedders and leaves out of its type declarations. */
import * as vega from "vega";

export interface Bounds {
  x1: number;
  y1: number;
  x2: number;
  y2: number;
}

/** An item of the scenegraph, with the properties that are read here. Lengths are px. */
export interface SceneItem {
  bounds: Bounds;
  x?: number;
  y?: number;
  opacity?: number;
  href?: string | undefined;
  /** Of a group. */
  items?: SceneMark[];
  datum?: { scale?: string };
  orient?: string;
  /** Of an image. */
  url?: string;
  image?: object;
  /** Of a text. */
  text?: unknown;
  lineBreak?: string;
  lineHeight?: number;
  limit?: number;
  dy?: number;
  angle?: number;
  baseline?: string;
  font?: string;
  fontWeight?: string | number;
  fontStyle?: string;
  fontVariant?: string;
}

export interface SceneMark {
  marktype: string;
  role?: string;
  group?: SceneItem;
  items: SceneItem[];
}

interface Internals {
  Bounds: new () => Bounds;
  Marks: {
    text: {
      /** With `upright`, the bounds before the item is turned. */
      bound(bounds: Bounds, item: SceneItem, upright?: boolean): Bounds;
      attr(emit: unknown, item: SceneItem): void;
    };
  };
  textMetrics: { width(item: SceneItem, text: unknown): number; height(item: SceneItem): number };
  fontSize(item: SceneItem): number;
  lineHeight(item: SceneItem): number;
  formats(name: string, read: (data: unknown, format: object) => object[]): void;
  randomLCG(seed: number): () => number;
  setRandom(random: () => number): void;
}

export const internals = vega as unknown as Internals;

export function marksIn(view: vega.View): SceneMark[] {
  const marks: SceneMark[] = [];
  const visit = (mark: SceneMark): void => {
    marks.push(mark);
    if (mark.marktype === "group") for (const { items = [] } of mark.items) items.forEach(visit);
  };
  visit((view.scenegraph() as unknown as { root: SceneMark }).root);
  return marks;
}
