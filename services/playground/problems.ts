/** The list of errors and warnings under an editor or a figure. */
import type { Diagnostic } from "../client/index.js";
import { FigtexError } from "../client/index.js";
import { element } from "./page.js";

export interface Finding extends Diagnostic {
  /** Where it is, in words, and the way there. */
  place?: { name: string; go(): void } | undefined;
}

export function diagnosticsOf(error: unknown): Diagnostic[] {
  if (error instanceof FigtexError && error.diagnostics.length > 0) return error.diagnostics;
  return [{ severity: "error", message: error instanceof Error ? error.message : String(error) }];
}

function item({ severity, message, hint, place }: Finding): HTMLElement {
  const text = element("div", {}, element("p", { className: "message" }, message));
  if (hint) text.append(element("p", { className: "hint" }, hint));
  const where = place
    ? element("button", { type: "button", className: "where", onclick: place.go }, place.name)
    : element("span", { className: "where" }, severity === "error" ? "Error" : "Warning");
  return element("li", { className: severity }, where, text);
}

export function showProblems(list: HTMLElement, findings: Finding[]): void {
  list.replaceChildren(...findings.map(item));
}
