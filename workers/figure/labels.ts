/** Collects the documents that a figure needs, so that they are typeset together. */
import type { Figure } from "../../model/documents/figure.js";
import { figureLabel } from "../../model/documents/figure.js";
import { checkLabelCount } from "../../model/documents/placed-label.js";
import type { Drawing } from "../../model/drawing.js";
import type { Diagnostic } from "../../model/problem.js";
import { Problem } from "../../model/problem.js";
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
    const request: Request = { document, pointer, optional: false };
    this.enqueue(request, this.given.push(request));
    return () => (request.result as Typeset).drawing;
  }

  /** A document of the request, which may fail. */
  attempt(document: Wanted["document"], pointer: string): () => Typeset | Problem {
    const request: Request = { document, pointer, optional: true };
    this.enqueue(request, this.given.push(request));
    return () => request.result!;
  }

  /** A label that the figure writes itself, such as a tick's. */
  write(text: string, pointer: string): Pending {
    if (!this.texts.has(text)) {
      const request: Request = { document: figureLabel(this.figure, text), pointer, optional: false };
      this.texts.set(text, () => (request.result as Typeset).drawing);
      this.enqueue(request, this.texts.size);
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

  /** Given and written labels each have the whole limit; `count` is of the request's own sort. */
  private enqueue(request: Request, count: number): void {
    checkLabelCount(count, this.context.settings.limits.labels, request.pointer);
    this.waiting.push(request);
  }
}
