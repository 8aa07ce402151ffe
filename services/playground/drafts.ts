/** What is being written, one draft for each language, and the document that a draft stands for. */
import type { FigtexDocument } from "../client/index.js";
import { FigtexError } from "../client/index.js";
import { faultLine } from "../json-places.js";
import type { Language } from "./editor/editor.js";
import { formatJson } from "./format-json.js";
import { keep, recall } from "./storage.js";

export interface Draft {
  contents: string;
  preamble: string;
  /** Empty for the service's own choice, as `template` is. */
  engine: string;
  template: string;
  escape: boolean;
}

export type Drafts = Record<Language, Draft> & { language: Language };

const BLANK: Draft = { contents: "", preamble: "", engine: "", template: "", escape: false };

const FIRST: Record<Language, string> = {
  tex: String.raw`Fourier: $\displaystyle
  \hat f(\xi) = \int_{-\infty}^{\infty}
    f(x)\, e^{-2\pi i x \xi} \,\mathrm{d}x$`,
  typst: `Basel: $display(sum_(n=1)^oo 1/n^2 = #text(blue)[$pi^2/6$])$`,
  json: formatJson({
    type: "Overlay",
    base: { type: "TEXDocument", contents: String.raw`\tikz \draw[thick] (0,0) -- (4,0) -- (4,3) -- cycle;` },
    labels: [
      { tex: "$a$", position: [0.5, 0], space: "relative", offset: [0, -8] },
      { tex: "$b$", position: [1, 0.5], space: "relative", offset: [8, 0] },
      { tex: String.raw`$\sqrt{a^2+b^2}$`, position: [0.45, 0.6], space: "relative", rotation: "37deg" },
    ],
  }),
};

export function recallDrafts(): Drafts {
  const kept = (recall("localStorage", "drafts") ?? {}) as Partial<Drafts>;
  const draft = (language: Language): Draft => ({ ...BLANK, contents: FIRST[language], ...kept[language] });
  const language = kept.language && Object.hasOwn(FIRST, kept.language) ? kept.language : "tex";
  return { language, tex: draft("tex"), typst: draft("typst"), json: draft("json") };
}

export function keepDrafts(drafts: Drafts): void {
  keep("localStorage", "drafts", drafts);
}

function parse(text: string): FigtexDocument {
  try {
    return JSON.parse(text) as FigtexDocument;
  } catch (error) {
    const detail = `This is not valid JSON: ${(error as Error).message}`;
    const hint = /escape/i.test(detail) ? 'Double each backslash: write "\\\\alpha" for \\alpha.' : undefined;
    const diagnostics = [{ severity: "error" as const, message: detail, hint, line: faultLine(text) }];
    throw new FigtexError({ code: "invalid_request", status: 400, detail, diagnostics });
  }
}

export function documentOf(language: Language, { contents, ...fields }: Draft): FigtexDocument {
  if (language === "json") return parse(contents);
  const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value));
  return { type: language === "tex" ? "TEXDocument" : "TypstDocument", contents, ...given };
}

/** A document in its own language if the editor has a control for each of its fields, and else as JSON. */
export function draftOf(document: FigtexDocument): [Language, Draft] {
  if (typeof document === "string") return ["tex", { ...BLANK, contents: document, escape: true }];
  const { type, $schema: _, ...fields } = document as Record<string, unknown>;
  const language = /^(tex|typst)/.exec(String(type).toLowerCase())?.[0] as Language | undefined;
  if (language && Object.keys(fields).every((name) => name in BLANK))
    return [language, { ...BLANK, ...fields }];
  return ["json", { ...BLANK, contents: formatJson(document) }];
}
