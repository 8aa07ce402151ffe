/** Collects the documents that a figure needs, so that they are typeset together. */
import type { Figure } from "../../model/documents/figure.js";
import { figureLabel } from "../../model/documents/figure.js";
import { checkLabelCount } from "../../model/documents/placed-label.js";
import type { Color, Drawing, Item } from "../../model/drawing.js";
import { BLACK, INK } from "../../model/drawing.js";
import type { Point } from "../../model/geometry.js";
import type { Diagnostic } from "../../model/problem.js";
import { Problem } from "../../model/problem.js";
import type { Attitude, Placed } from "../overlay/place.js";
import { place } from "../overlay/place.js";
import type { Wanted } from "../overlay/typeset.js";
import { drawingOrFallback, typesetAll } from "../overlay/typeset.js";
import type { TaskContext, Typeset } from "../tasks/context.js";

/** Gives a document's drawing, once `Labels.typeset` has run. */
export type Pending = () => Drawing;

interface Request extends Wanted {
  result?: Typeset | Problem;
  /** Its failure is for the one who asked to deal with. */
  optional: boolean;
}

export class Labels {
  private waiting: Request[] = [];
  private readonly given: Request[] = [];
  private readonly texts = new Map<string, Pending>();

  constructor(
    private readonly figure: Figure,
    private readonly context: TaskContext,
    private readonly warnings: Diagnostic[],
  ) {}

  /** A document of the request. If it fails, so does the figure. */
  want(document: Wanted["document"], pointer: string): Pending {
    const result = this.attempt({ document, pointer }, false);
    return () => (result() as Typeset).drawing;
  }

  /** A document of the request, which may fail. */
  attempt(wanted: Wanted, optional = true): () => Typeset | Problem {
    const request: Request = { ...wanted, optional };
    checkLabelCount(this.given.push(request), this.context.settings.limits.labels, wanted.pointer);
    this.waiting.push(request);
    return () => request.result!;
  }

  /** A label that the figure writes itself, such as a tick's. */
  write(text: string, pointer: string): Pending {
    if (!this.texts.has(text)) {
      const request: Request = { document: figureLabel(this.figure, text), pointer, optional: false };
      this.texts.set(text, () => (request.result as Typeset).drawing);
      checkLabelCount(this.texts.size, this.context.settings.limits.labels, pointer);
      this.waiting.push(request);
    }
    return this.texts.get(text)!;
  }

  /** Typesets all that has been wanted since the last call. */
  async typeset(): Promise<void> {
    const { waiting, warnings } = this;
    this.waiting = [];
    (await typesetAll(waiting, this.context)).forEach((result, index) => {
      const request = waiting[index]!;
      request.result = result;
      if (!request.optional) drawingOrFallback(result, request, { onError: "error", warnings });
    });
  }

  /** The figure's text alternative: what its own documents say. */
  alt(): string {
    const said = this.given.flatMap(({ result }) => (result instanceof Problem ? [] : [result!.drawing.alt]));
    return [...new Set(["Figure", ...said])].join("; ");
  }
}

/** Black text and rules are the default ink, which a request for the picture may recolour. */
export function inked(color: Color): Color {
  return color === BLACK ? INK : color;
}

/** A typeset label with its size and colour. */
export interface Text {
  drawing: Pending;
  size: number | undefined;
  color: Color;
}

/** The size of text for a document in a role whose size is `size`. One with a size of its own keeps it. */
export function sizeFor(drawing: Drawing, size: number | undefined): number | undefined {
  return drawing.fontsize === 12 ? size : undefined;
}

export function put(text: Text, at: Point, attitude: Partial<Attitude> = {}): Placed {
  const drawing = text.drawing();
  const fontsize = sizeFor(drawing, text.size);
  return place(drawing, at, {
    align: ["center", "center"],
    offset: [0, 0],
    rotation: 0,
    scale: 1,
    visible: true,
    ...(fontsize && { fontsize }),
    ...(text.color !== BLACK && { color: text.color }),
    ...attitude,
  });
}

export interface Metrics {
  width: number;
  /** Above and below the baseline. */
  ascent: number;
  descent: number;
}

export function metricsOf(text: Text): Metrics {
  const { box } = put(text, [0, 0], { align: ["left", "baseline"] });
  return { width: box.width, ascent: -box.y, descent: box.y + box.height };
}

/** With room for any ordinary letter, so that neighbours share a baseline whatever they say. */
export function lineOf(text: Text): Metrics {
  const { width, ascent, descent } = metricsOf(text);
  const size = sizeFor(text.drawing(), text.size) ?? 0;
  return { width, ascent: Math.max(ascent, 0.85 * size), descent: Math.max(descent, 0.27 * size) };
}

/** A label beside the point `at`, which is level with the middle of its digits if it is one line of text. */
export function putLevel(text: Text, [x, y]: Point, side: "left" | "right"): Placed {
  const size = sizeFor(text.drawing(), text.size) ?? 0;
  const { ascent, descent } = metricsOf(text);
  const oneLine = ascent < 1.2 * size && descent < 0.6 * size;
  return put(text, [x, oneLine ? y + 0.32 * size : y], { align: [side, oneLine ? "baseline" : "center"] });
}

export function itemsOf(placed: { items: Item[] }[]): Item[] {
  return placed.flatMap(({ items }) => items);
}
