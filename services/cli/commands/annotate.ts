import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { Option } from "commander";
import { OverlaySchema } from "../../../model/documents/overlay.js";
import { PLACED_LABEL_FIELDS } from "../../../model/documents/placed-label.js";
import { isRecord } from "../../../model/schema/conform.js";
import { decodeText } from "../../../model/text.js";
import type { Fields } from "../../api/query.js";
import { splitQuery } from "../../api/query.js";
import type { DrawFlags } from "../draw.js";
import { draw, drawOptions } from "../draw.js";
import { Failure, misuse } from "../failure.js";
import { fieldOptions, queryOf, repeatable, setOption, setQuery } from "../flags.js";
import { readLocal, shown } from "../input/files.js";
import { loadBytes, loadFile, parseJsonFile, resolveNames, whereabouts } from "../input/load.js";
import type { Sources } from "../input/sources.js";
import { readStdin, STDIN } from "../input/stdin.js";
import { command } from "./command.js";

interface AnnotateFlags extends DrawFlags {
  label?: string[];
  labels?: string;
  replaceText?: boolean;
  replaceAll?: boolean;
}

const EXAMPLES = String.raw`
  figtex annotate plot.svg --label '120,80:$\alpha$' -o annotated.svg
  figtex annotate photo.jpg --space relative --label '0.1,0.9:(a)' -o panel.pdf
  figtex annotate chart.svg --replace-text -o chart.pdf
  figtex annotate figure.pdf labels.json -o annotated.pdf --watch
  figtex annotate overlay.json -o annotated.png`;

const { space, align, rotation, fontsize } = PLACED_LABEL_FIELDS;
const LABEL_FIELDS = { space, align, rotation, fontsize };

function flaggedLabels(flags: AnnotateFlags): Fields[] {
  const { align: sides, ...query } = queryOf(flags, LABEL_FIELDS);
  const point = ((sides === "center" ? "center,center" : sides) as string | undefined)
    ?.split(",")
    .map((side) => (/\d/.test(side) ? Number(side) : side.trim()));
  if (point && point.length !== 2) throw misuse(`--align takes X,Y, such as left,bottom, not "${sides}".`);
  const shared = { ...splitQuery(query, { own: LABEL_FIELDS }).own, ...(point && { align: point }) };
  if (!flags.label && Object.keys(shared).length > 0)
    throw misuse(`--${Object.keys(shared)[0]} applies to the labels of --label, and there is none.`);
  return (flags.label ?? []).map((text) => {
    const [, x, y, tex] = /^\s*([^,:\s]+)\s*,\s*([^,:\s]+)\s*:(.+)$/s.exec(text) ?? [];
    const position = [Number(x), Number(y)];
    if (!position.every(Number.isFinite)) throw misuse(`--label takes X,Y:TEXT, not "${text}".`);
    return { tex, position, ...shared };
  });
}

/** A labels file holds a list of labels, or the fields of an Overlay. Its own base gives way to the command's. */
function readLabels(
  file: string,
  piped: Buffer | undefined,
  sources: Sources,
  root: string | undefined,
): Fields {
  const path = resolve(file);
  const origin = { name: piped ? STDIN : shown(path), json: decodeText(piped ?? readLocal(path, sources)) };
  const value = parseJsonFile(origin);
  const where = whereabouts(dirname(path), sources, root);
  sources.origins.set(Array.isArray(value) ? "/labels" : "", origin);
  if (!Array.isArray(value) && !isRecord(value)) {
    const message = "It must hold a list of labels, or the fields of an Overlay.";
    throw new Failure("file", [{ severity: "error", message, file: origin.name }]);
  }
  return resolveNames(
    Array.isArray(value) ? { labels: value } : { ...value, base: undefined },
    "",
    where,
  ) as Fields;
}

async function annotate(
  base: string,
  labelsArgument: string | undefined,
  flags: AnnotateFlags,
): Promise<void> {
  const { root, replaceText, replaceAll, labels: file = labelsArgument } = flags;
  if (base === "-" && file === "-") throw misuse("Only one input can be standard input.");
  const piped = base === "-" || file === "-" ? await readStdin(true) : undefined;
  const added = flaggedLabels(flags);
  const replacing = replaceAll ? "all" : replaceText;
  const set = splitQuery(setQuery(flags), { own: OverlaySchema.properties }).own;
  const fields = { ...(replacing && { replace_text: replacing }), ...set };
  await draw((sources) => {
    const loadBase = (pointer: string): unknown => {
      const where = { ...whereabouts(dirname(resolve(base)), sources, root), pointer };
      return base === "-" ? loadBytes(piped!, STDIN, where) : loadFile(resolve(base), where);
    };
    const figure = loadBase("/base");
    let overlay: Fields;
    if (file === undefined && isRecord(figure) && /^overlay$/i.test(String(figure.type))) {
      // It is the document and not a base, so it is read again for pointers that start at the top.
      sources.origins.clear();
      overlay = loadBase("") as Fields;
    } else {
      if (file === undefined && added.length === 0 && Object.keys(fields).length === 0)
        throw misuse("There is nothing to add.", "Give --label, --replace-text or a file of labels.");
      const given =
        file === undefined ? {} : readLabels(file, file === "-" ? piped : undefined, sources, root);
      overlay = { ...given, type: "Overlay", base: figure };
    }
    if (added.length === 0) return { ...overlay, ...fields };
    const labels = [overlay.labels ?? []].flat();
    added.forEach((_, index) =>
      sources.origins.set(`/labels/${labels.length + index}`, { name: `<label ${index + 1}>` }),
    );
    return { ...overlay, labels: [...labels, ...added], ...fields };
  }, flags);
}

export const annotateCommand: Command = command("annotate", {
  summary: "Put labels on a figure, or typeset the text that it has.",
  options: [
    ...drawOptions(),
    ...[
      repeatable("-l, --label <x,y:text>", "A label at a position. May be repeated."),
      new Option("--labels <file>", "The same as the second argument."),
      new Option("--replace-text", "Typeset the text of an SVG that holds math."),
      new Option("--replace-all", "Typeset all the text of an SVG."),
    ].map((option) => option.helpGroup("Labels:")),
    ...fieldOptions(LABEL_FIELDS, "Labels:"),
    setOption(),
  ],
  examples: EXAMPLES,
})
  .argument("<base>", "The figure, in any format that render takes; or an Overlay as JSON.")
  .argument("[labels]", "A JSON file: a list of labels, or the fields of an Overlay.")
  .action(annotate);
