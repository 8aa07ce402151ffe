/// <reference lib="dom" preserve="true" />
/** Replaces the math in a chart on a page. The chart's own `<text>` stays, hidden, for its library to update. */
import { holdsMath } from "../../../model/tex/label.js";
import { Client, createClient } from "../client.js";
import { fault, FigtexError } from "../error.js";
import type { Abortable, Label, TEXDocument } from "../types.js";
import type { Caption } from "./captions.js";
import { captionsIn, piecesOf, replaceCaption } from "./captions.js";
import { draw, FONT_SIZE } from "./draw.js";
import type { Measured, Run } from "./measure.js";
import { measure, textNodes } from "./measure.js";

export interface TypesetOptions extends Abortable {
  /** By default, one for `http://127.0.0.1:3000`. */
  client?: Client;
  /** Typesets all text, not only that which holds math. */
  all?: boolean;
  /** Fields for every label, such as `template` or `preamble`. */
  fields?: Pick<TEXDocument, "template" | "preamble" | "engine" | "files">;
  /** Follows the chart as it changes, until `signal` is aborted. A function is told the outcome of each change. */
  watch?: boolean | ((outcome: TypesetResult | Error) => void);
}

interface Failure<E> {
  element: E;
  text: string;
  error: FigtexError;
}

export interface TypesetResult {
  /** How many texts were replaced. */
  replaced: number;
  /** The `<text>` elements that stay as they were, and why. */
  failed: Failure<SVGTextElement>[];
  /** The same for the HTML round a chart, such as Plot's title. Absent if there is none. */
  failedCaptions?: Failure<HTMLElement>[];
}

/** Runs a change of our own to the chart, which a watcher must not take for the chart's. */
type Quietly = <T>(change: () => T) => T;

const MARK = "data-figtex";

/** The inline `visibility` that each hidden text had. */
const hidden = new WeakMap<SVGTextElement, string>();
let usualClient: Client | undefined;

function textOf(element: SVGTextElement): string {
  return textNodes(element)
    .map(({ data }) => data)
    .join("");
}

function show(element: SVGTextElement): void {
  if (hidden.has(element) && element.style.visibility === "hidden")
    element.style.visibility = hidden.get(element)!;
  hidden.delete(element);
}

function hide(element: SVGTextElement): void {
  hidden.set(element, element.style.visibility);
  element.style.visibility = "hidden";
}

/** Measures texts as they would be without us. A chart that is not on the page yet is put there meanwhile. */
function measureIn(chart: Element, texts: SVGTextElement[]): (Measured | undefined)[] {
  const stand = document.createElement("div");
  const top = chart.getRootNode();
  const moved = chart.isConnected ? [] : top instanceof DocumentFragment ? [...top.childNodes] : [top];
  if (moved.length > 0) document.body.appendChild(stand).append(...moved);
  const ours = texts.filter((text) => hidden.has(text));
  ours.forEach(show);
  try {
    return measure(texts);
  } finally {
    ours.forEach(hide);
    if (top instanceof DocumentFragment) top.append(...moved);
    stand.replaceChildren();
    stand.remove();
  }
}

function labelOf(
  { text, bold, italic }: Pick<Run, "text" | "bold" | "italic">,
  { client = (usualClient ??= createClient()), fields, signal }: TypesetOptions,
): Promise<Label> {
  const contents = `${bold ? "\\bfseries\\boldmath " : ""}${italic ? "\\itshape " : ""}${text.trim()}`;
  return client.label(
    { ...fields, type: "TEXDocument", contents, escape: true, fontsize: FONT_SIZE },
    { signal },
  );
}

/** The labels of one text, or the fault in one of them. A fault of the service is nobody's text's, and is thrown. */
async function orFault<T>(labels: Promise<T>[]): Promise<T[] | FigtexError> {
  try {
    return await Promise.all(labels);
  } catch (error) {
    if (error instanceof FigtexError && error.status === 422) return error;
    throw error;
  }
}

async function labelsOf(
  { lines }: Measured,
  options: TypesetOptions,
): Promise<Map<Run, Label> | FigtexError> {
  const runs = lines.flatMap((line) => line.runs);
  const labels = await orFault(runs.map((run) => labelOf(run, options)));
  return labels instanceof FigtexError ? labels : new Map(runs.map((run, index) => [run, labels[index]!]));
}

function partsOf(
  { original, element }: Caption,
  options: TypesetOptions,
): Promise<(string | Label)[] | FigtexError> {
  const { fontWeight, fontStyle } = getComputedStyle(element);
  // An element that is not on the page yet has no style, and a heading will be bold.
  const bold = fontWeight ? Number(fontWeight) >= 600 : element.closest("h2, h3") !== null;
  const look = { bold, italic: /italic|oblique/.test(fontStyle) };
  return orFault(
    piecesOf(original.data, options.all ?? false).map(async ({ text, typeset: wanted }) =>
      wanted ? labelOf({ text, ...look }, options) : text,
    ),
  );
}

function mark(drawn: Element, text: string): void {
  drawn.setAttribute(MARK, "");
  drawn.setAttribute("role", "img");
  drawn.setAttribute("aria-label", text);
}

function onPath(): FigtexError {
  return fault("invalid_document", "Text on a path cannot be typeset.", { hint: "Use a straight <text>." });
}

async function typesetOnce(
  chart: Element,
  options: TypesetOptions,
  quietly: Quietly,
): Promise<TypesetResult> {
  const all = [...chart.querySelectorAll("text")];
  const isWanted = (text: string): boolean => (options.all ? text.trim() !== "" : holdsMath(text));
  const texts = all.filter((each) => isWanted(textOf(each)));
  const found = quietly(() => measureIn(chart, texts)).flatMap((measured, index) =>
    measured ? [{ element: texts[index]!, text: textOf(texts[index]!), measured }] : [],
  );
  const wanted = captionsIn(chart).filter(({ original }) => isWanted(original.data));
  const [outcomes, parts] = await Promise.all([
    Promise.all(
      found.map(async ({ element, measured }) =>
        element.querySelector("textPath") ? onPath() : labelsOf(measured, options),
      ),
    ),
    Promise.all(wanted.map((caption) => partsOf(caption, options))),
  ]);
  const result: TypesetResult = { replaced: 0, failed: [] };
  quietly(() => {
    for (const old of chart.querySelectorAll(`g[${MARK}]`)) old.remove();
    all.forEach(show);
    found.forEach(({ element, text, measured }, index) => {
      const outcome = outcomes[index]!;
      // The chart may have moved on while its labels were set.
      if (textOf(element) !== text || !chart.contains(element)) return;
      if (outcome instanceof FigtexError) return void result.failed.push({ element, text, error: outcome });
      const drawn = draw(measured, outcome);
      mark(drawn, text);
      element.after(drawn);
      hide(element);
      result.replaced++;
    });
    for (const { shown, original } of captionsIn(chart)) if (shown !== original) shown.replaceWith(original);
    wanted.forEach(({ original, element }, index) => {
      const [outcome, text] = [parts[index]!, original.data];
      if (!chart.contains(original)) return;
      if (outcome instanceof FigtexError)
        return void (result.failedCaptions ??= []).push({ element, text, error: outcome });
      mark(replaceCaption(original, outcome), text);
      result.replaced++;
    });
  });
  return result;
}

async function watchChart(chart: Element, options: TypesetOptions): Promise<TypesetResult> {
  const { watch, signal } = options;
  let [busy, changed] = [true, false];
  const observer = new MutationObserver(() => {
    changed = true;
    if (!busy) void catchUp();
  });
  const quietly: Quietly = (change) => {
    changed ||= observer.takeRecords().length > 0;
    const result = change();
    observer.takeRecords();
    return result;
  };
  async function catchUp(): Promise<void> {
    for (busy = true; changed && !signal?.aborted;) {
      changed = false;
      const outcome = await typesetOnce(chart, options, quietly).catch((error: Error) => error);
      if (signal?.aborted) break;
      if (typeof watch === "function") queueMicrotask(() => watch(outcome));
      else if (outcome instanceof Error) reportError(outcome);
    }
    busy = false;
  }
  observer.observe(chart, { subtree: true, childList: true, attributes: true, characterData: true });
  signal?.addEventListener("abort", () => observer.disconnect());
  try {
    return await typesetOnce(chart, options, quietly);
  } finally {
    void catchUp();
  }
}

/** An `<svg>` or any element that holds some; a CSS selector for one; or a D3 selection of one. */
export type Chart = Element | string | { node(): Element | null };

function elementOf(chart: Chart): Element {
  if (typeof chart !== "string" && chart && "querySelectorAll" in chart) return chart;
  const element = typeof chart === "string" ? document.querySelector(chart) : chart?.node();
  if (element) return element;
  throw fault("invalid_request", "There is no chart to typeset.", {
    hint: "Give an element, or a selector or a selection that finds one.",
  });
}

/**
 * Replaces each `<text>` under `chart` that holds math by its typeset form, at the same anchor and on the same
 * baseline. Call it again after the chart has changed.
 */
export async function typeset(chart: Chart, given: TypesetOptions | Client = {}): Promise<TypesetResult> {
  const options = given instanceof Client ? { client: given } : given;
  options.signal?.throwIfAborted();
  const element = elementOf(chart);
  return options.watch ? watchChart(element, options) : typesetOnce(element, options, (change) => change());
}
