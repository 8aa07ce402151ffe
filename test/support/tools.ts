import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import which from "which";
import { inFolder } from "./folders.js";

/** For `skipIf`. In CI nothing counts as missing, so a test fails there instead of being skipped. */
export function missing(...programs: string[]) {
  return !process.env.CI && programs.some((program) => !which.sync(program, { nothrow: true }));
}

/** A complete document through plain pdflatex, apart from the service. */
export function plainLatex(source, { passes = 1, engine = "pdflatex" } = {}) {
  return inFolder({ "main.tex": source }, (cwd) => {
    for (let pass = 0; pass < passes; pass++) {
      execFileSync(engine, ["-interaction=batchmode", "-halt-on-error", "main.tex"], {
        cwd,
        stdio: "ignore",
      });
    }
    return { pdf: readFileSync(join(cwd, "main.pdf")), log: readFileSync(join(cwd, "main.log"), "utf8") };
  });
}

/** TeX's own box round each fragment, in pt; `height` is above the baseline. */
export function texBoxes(fragments: string[], preamble = "") {
  const body = fragments.map(
    (tex) => `\\setbox0\\hbox{${tex}}\\typeout{BOX \\the\\wd0 \\the\\ht0 \\the\\dp0}`,
  );
  const { log } = plainLatex(`\\documentclass[12pt]{article}\\usepackage[T1]{fontenc}
    \\usepackage{lmodern,amsmath,amssymb,xcolor}${preamble}\\begin{document}${body.join("\n")}x\\end{document}`);
  return [...log.matchAll(/^BOX (\S+?)pt(\S+?)pt(\S+?)pt/gm)].map((match) => {
    const [width, height, depth] = match.slice(1).map((length) => (length * 72) / 72.27);
    return { width, height, depth };
  });
}
