/** The sizes of a chart's text: of its label where it is typeset, else in the font that will draw it. */
import { checkLabelCount } from "../../model/documents/placed-label.js";
import { tidyText } from "../../model/documents/replace-text.js";
import type { Drawing } from "../../model/drawing.js";
import { Problem } from "../../model/problem.js";
import type { DocumentInput } from "../../model/schema/fields.js";
import type { TextRule } from "../replace-text/choose.js";
import { LABEL_SIZE, labelFor, trimRun } from "../replace-text/source.js";
import { FontMetrics } from "../svg/fonts/metrics.js";
import type { Computed } from "../svg/tree/computed.js";
import { inherit } from "../svg/tree/computed.js";
import { INHERITED } from "../svg/tree/vocabulary.js";
import type { TaskContext } from "../tasks/context.js";
import { SPEC } from "./faults.js";
import type { SceneItem } from "./internals.js";
import { internals } from "./internals.js";

/** In px; the ascent and the descent count from the baseline. */
export interface LineSize {
  width: number;
  ascent: number;
  descent: number;
}

function linesOf({ text, lineBreak }: SceneItem): unknown[] {
  if (Array.isArray(text)) return text;
  return lineBreak && typeof text === "string" ? text.split(lineBreak) : [text];
}

function shown(line: unknown): string {
  return trimRun(tidyText(String(line ?? ""))).core;
}

function fontOf({ font, fontWeight, fontStyle, fontVariant }: SceneItem): Record<string, string> {
  return {
    "font-family": String(font || "sans-serif"),
    "font-weight": String(fontWeight || "normal"),
    "font-style": String(fontStyle || "normal"),
    "font-variant": String(fontVariant || "normal"),
    "font-size": "1",
  };
}

function keyOf(item: SceneItem, text: string): string {
  return [text, ...Object.values(fontOf(item))].join("\n");
}

function styleOf(item: SceneItem): Computed {
  return inherit(INHERITED, fontOf(item));
}

export class TextSizes {
  private readonly fonts: FontMetrics;
  /** In em. */
  private readonly widths = new Map<string, number>();
  /** A label that failed has no drawing. Its fault is reported when the text is replaced. */
  private readonly labels = new Map<string, Drawing | undefined>();
  private readonly wanted = new Map<string, DocumentInput>();

  constructor(
    private readonly rule: TextRule | undefined,
    private readonly context: TaskContext,
  ) {
    this.fonts = new FontMetrics(context.settings);
  }

  isTypeset(item: SceneItem): boolean {
    const { rule } = this;
    return rule !== undefined && (rule.all || linesOf(item).some((line) => rule.isTex(shown(line))));
  }

  /** A label that has not been typeset yet is noted, and measured as plain text until it is. */
  line(item: SceneItem, line: unknown): LineSize {
    const [text, em] = [shown(line), internals.fontSize(item)];
    const key = keyOf(item, text);
    const typeset = text !== "" && this.isTypeset(item);
    if (typeset && !this.labels.has(key) && !this.wanted.has(key)) {
      const { setup, isTex } = this.rule!;
      this.wanted.set(key, labelFor(text, { style: styleOf(item), isTex: isTex(text), setup }));
    }
    const label = typeset && this.labels.get(key);
    if (label) {
      const { width, height, depth } = label;
      const scale = em / LABEL_SIZE;
      return { width: width * scale, ascent: (height - depth) * scale, descent: depth * scale };
    }
    if (!this.widths.has(key)) this.widths.set(key, this.fonts.advance(text, styleOf(item)));
    return { width: this.widths.get(key)! * em, ascent: 0, descent: 0 };
  }

  lines(item: SceneItem): LineSize[] {
    return linesOf(item).map((line) => this.line(item, line));
  }

  /** Typesets the labels that were noted. False if there were none, so that the last layout holds. */
  async catchUp(): Promise<boolean> {
    const { labels, wanted, context } = this;
    if (wanted.size === 0) return false;
    checkLabelCount(wanted.size, context.settings.limits.labels, SPEC);
    const results = await context.typeset([...wanted.values()]);
    [...wanted.keys()].forEach((key, index) => {
      const result = results[index]!;
      labels.set(key, result instanceof Problem ? undefined : result.drawing);
    });
    wanted.clear();
    return true;
  }
}
