/** How each TeX engine is started. */
import { cpSync, existsSync, mkdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import type { WorkerSettings } from "../../../../model/settings.js";
import { extraFontDirs, userFontDirs } from "../../../fonts.js";
import type { Folder } from "../../../process/folders.js";
import type { Launcher } from "../../../process/launcher.js";
import { escapeXml } from "../../../xml.js";
import type { Installation, TexLiveEngine } from "./installation.js";
import type { TexProgram } from "../session.js";
import { TEX_OPTIONS } from "../session.js";
import { DRIVER, JOB } from "../source/files.js";

export const FIRST_RUN_MS = 10 * 60_000;
const FONT_INDEX_DOCUMENT =
  "\\documentclass[12pt]{article}\\usepackage{fontspec}\\setsansfont{DejaVu Sans}\\begin{document}x\\textit{x}\\textbf{x}\\end{document}";

export function fontDirsOf(settings: WorkerSettings): string[] {
  return [...extraFontDirs(settings), ...userFontDirs()];
}

/** A fontconfig set-up that adds the service's fonts and the job's own to the system's. */
function fontConfiguration(dirs: string[]): string {
  const entries = dirs.map((dir) => `<dir>${escapeXml(dir)}</dir>`);
  const system = [
    "/etc/fonts/fonts.conf",
    "/opt/homebrew/etc/fonts/fonts.conf",
    "/usr/local/etc/fonts/fonts.conf",
  ];
  const includes = system.map((path) => `<include ignore_missing="yes">${path}</include>`);
  return `<fontconfig>${includes.join("")}${entries.join("")}<cachedir prefix="xdg">fontconfig</cachedir></fontconfig>`;
}

/** The environment in which XeTeX finds fonts by name. Writes its configuration into the folder. */
export function fontEnvironment(
  folder: Folder,
  launcher: Launcher,
  settings: WorkerSettings,
): Record<string, string> {
  const home = launcher.inside(folder);
  folder.write({ ".fonts.conf": fontConfiguration([...fontDirsOf(settings), home]) });
  return { FONTCONFIG_FILE: `${home}/.fonts.conf`, XDG_CACHE_HOME: `${home}/.cache` };
}

/**
 * LuaTeX indexes the machine's fonts on its first run, which takes long. A document of ours does so
 * once. Jobs get a copy, so that none can leave anything in it for another.
 */
export async function indexFonts(
  installation: Installation,
  launcher: Launcher,
  settings: WorkerSettings,
): Promise<void> {
  mkdirSync(settings.fontIndexDir, { recursive: true });
  const cache = realpathSync(settings.fontIndexDir);
  const folder = launcher.folder();
  try {
    folder.write({ [DRIVER]: FONT_INDEX_DOCUMENT });
    const env = {
      ...installation.env,
      TEXMFCACHE: cache,
      TEXMFVAR: cache,
      OSFONTDIR: fontDirsOf(settings).join(":"),
    };
    const view = { readable: [...installation.readable, ...fontDirsOf(settings)], writable: [cache] };
    await launcher.run(
      "lualatex",
      { command: [...installation.command, ...TEX_OPTIONS], folder, env, ...view },
      FIRST_RUN_MS,
    );
  } finally {
    await folder.remove();
  }
}

export function texLiveProgram(
  name: TexLiveEngine,
  installation: Installation,
  { launcher, settings }: { launcher: Launcher; settings: WorkerSettings },
): TexProgram {
  const readable = [...installation.readable, ...(name === "pdflatex" ? [] : fontDirsOf(settings))];
  const { bibtex } = installation;
  const ownEnvironment = (folder: Folder): Record<string, string> => {
    if (name === "pdflatex") return {};
    if (name === "xelatex") return fontEnvironment(folder, launcher, settings);
    const copy = join(folder.path, ".luatex");
    if (!existsSync(copy) && existsSync(settings.fontIndexDir))
      cpSync(settings.fontIndexDir, copy, { recursive: true, preserveTimestamps: true });
    const cache = `${launcher.inside(folder)}/.luatex`;
    return { TEXMFCACHE: cache, TEXMFVAR: cache, OSFONTDIR: fontDirsOf(settings).join(":") };
  };
  return {
    name,
    waits: true,
    reruns: false,
    bibtex: bibtex ? { command: [bibtex, JOB], readable, env: installation.env } : undefined,
    launch: (folder, output) => ({
      command: [
        ...installation.command,
        ...(output === "dvi" ? ["--output-format=dvi"] : []),
        ...(name === "lualatex" ? ["--nosocket"] : []),
        ...TEX_OPTIONS,
      ],
      readable,
      env: { ...installation.env, ...ownEnvironment(folder) },
    }),
  };
}
