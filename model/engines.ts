import { Problem } from "./problem.js";

export const TEX_ENGINES = ["pdflatex", "lualatex", "xelatex", "tectonic", "mathjax"] as const;
export type TexEngine = (typeof TEX_ENGINES)[number];

/** The engines that a worker may or may not have. */
export const ENGINE_NAMES = [...TEX_ENGINES, "typst", "ghostscript"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

export interface EngineStatus {
  name: EngineName;
  available: boolean;
  /** It counts as available while its test document is still compiling. */
  checking?: boolean;
  version?: string;
  /** Why it does not work, and what to do. */
  hint?: string;
}

/** What the workers behind a queue can do. */
export interface Capabilities {
  engines: EngineStatus[];
  /** The weakest confinement that any of them runs engines under. */
  sandbox: "bubblewrap" | "none";
}

export const INSTALL_HINTS: Record<EngineName, string> = {
  pdflatex: "Run ./scripts/setup, or install TeX Live (apt install texlive-latex-extra lmodern).",
  lualatex: "Run ./scripts/setup, or install LuaLaTeX (apt install texlive-luatex).",
  xelatex: "Run ./scripts/setup, or install XeLaTeX (apt install texlive-xetex).",
  tectonic:
    "Install tectonic, then set FIGTEX_TECTONIC_BUNDLE to a local bundle or allow FIGTEX_DOWNLOADS=tectonic.",
  mathjax: "Run npm ci to install mathjax-full.",
  typst: "Run npm ci on a platform that @myriaddreamin/typst-ts-node-compiler has a binary for.",
  ghostscript: "Run ./scripts/setup, or install Ghostscript (apt install ghostscript).",
};

export function engineUnavailable(
  name: EngineName,
  where: { pointer?: string; hint?: string | undefined } = {},
): Problem {
  const { pointer, hint = INSTALL_HINTS[name] } = where;
  return new Problem("engine_unavailable", `This document needs ${name}, which no worker has.`, {
    hint,
    ...(pointer && { pointer }),
  });
}

export function availableIn({ engines }: Capabilities): Set<EngineName> {
  return new Set(engines.filter(({ available }) => available).map(({ name }) => name));
}

/** Refuses work that needs an engine which the workers lack. */
export function checkEngines({ engines }: Capabilities, needs: readonly EngineName[]): void {
  const missing = engines.find(({ name, available }) => !available && needs.includes(name));
  if (missing) throw engineUnavailable(missing.name, { hint: missing.hint });
}
