import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { Option } from "commander";
import type { DrawFlags, Load } from "../draw.js";
import { draw, drawOptions } from "../draw.js";
import { misuse } from "../failure.js";
import { additionsOf, documentOptions } from "../flags.js";
import { kindOf } from "../input/files.js";
import { complete, loadBytes, loadFile, looksLikeFile, whereabouts } from "../input/load.js";
import { readStdin, STDIN } from "../input/stdin.js";
import { command } from "./command.js";

interface RenderFlags extends DrawFlags {
  tex?: string;
  typst?: string;
}

const EXAMPLES = String.raw`
  figtex render '$e^{i\pi} + 1 = 0$' -o euler.svg
  figtex render paper/figure.tex -o figure.pdf -o figure.png --dpi 300
  figtex render plot.json -o plot.svg --watch
  echo '$integral_0^1 f(x) dif x$' | figtex render --type typst > integral.svg`;

async function loaderOf(input: string | undefined, flags: RenderFlags): Promise<Load> {
  const { tex, typst, root } = flags;
  if ([input, tex, typst].filter((each) => each !== undefined).length > 1)
    throw misuse("Give one of an input, --tex and --typst.");
  const additions = additionsOf(flags);
  const isFile = input !== undefined && (kindOf(input) !== undefined || looksLikeFile(input));
  if (isFile && kindOf(input) === "folder")
    throw misuse(`${input} is a folder.`, "figtex batch renders folders.");
  const text = tex ?? typst ?? (isFile || input === "-" ? undefined : input);
  const piped = isFile || text !== undefined ? undefined : await readStdin(input === "-");
  return (sources) => {
    if (flags.preamble !== undefined) sources.origins.set("/preamble", { name: "--preamble" });
    if (isFile)
      return loadFile(resolve(input), whereabouts(dirname(resolve(input)), sources, root), additions);
    const where = whereabouts(process.cwd(), sources, root);
    if (piped) return loadBytes(piped, STDIN, where, additions);
    const type = typst === undefined ? (flags.type ?? "tex") : "typst";
    if (type !== "tex") return loadBytes(Buffer.from(text!), "<text>", where, { ...additions, type });
    sources.origins.set("", { name: "<text>" });
    return complete(text!.includes("\\documentclass") ? { type, contents: text } : text, where, additions);
  };
}

export const renderCommand: Command = command("render", {
  summary: "Render a file, a label or standard input.",
  options: [
    new Option("--tex <label>", "A label, even one that looks like a file's name."),
    new Option("--typst <fragment>", "A Typst fragment."),
    ...drawOptions(),
    ...documentOptions(),
  ],
  examples: EXAMPLES,
})
  .argument("[input]", "A TeX, Typst, SVG, PDF, EPS, image or JSON file; a label; or - for standard input.")
  .action(async (input: string | undefined, flags: RenderFlags) => draw(await loaderOf(input, flags), flags));
