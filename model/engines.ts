import { Problem } from "./problem.js";

export const TEX_ENGINES = ["pdflatex", "lualatex", "xelatex", "tectonic", "mathjax"] as const;
export type TexEngine = (typeof TEX_ENGINES)[number];

/** The engines that a worker may or may not have. */
export type EngineName = TexEngine | "typst" | "ghostscript";

export interface EngineStatus {
  name: EngineName;
  available: boolean;
  /** Installed, and its test document is still compiling. */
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

export function engineUnavailable(name: EngineName, pointer?: string): Problem {
  return new Problem("engine_unavailable", `This document needs ${name}, which no worker has.`, {
    hint: INSTALL_HINTS[name],
    ...(pointer ? { pointer } : {}),
  });
}
