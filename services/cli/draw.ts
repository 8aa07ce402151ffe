/** One document to its outputs, once or on every change: all that `render` and `annotate` share. */
import { resolve } from "node:path";
import { Option } from "commander";
import type { FigtexDocument, Rendition } from "../client/types.js";
import type { Backend } from "./backend.js";
import { withBackend } from "./backend.js";
import { describe, failureOf, misuse, printable, printJson, report } from "./failure.js";
import type { Flags } from "./flags.js";
import { pictureOptions, repeatable } from "./flags.js";
import { kindOf } from "./input/files.js";
import { Sources } from "./input/sources.js";
import { checkNotInput, renditionFor, writePicture } from "./output.js";
import { watching } from "./watch.js";

export interface DrawFlags extends Flags {
  output?: string[];
  watch?: boolean;
}

/** Reads the document anew, and notes in `sources` what it read. */
export type Load = (sources: Sources) => unknown;

interface Target {
  /** Undefined for standard output. */
  name: string | undefined;
  rendition: Rendition;
}

export function drawOptions(): Option[] {
  return [
    repeatable("-o, --output <file>", "Where the picture goes; standard output by default. May be repeated."),
    new Option("-w, --watch", "Render again whenever the input, or a file that it uses, changes."),
    ...pictureOptions(),
  ];
}

function targetsOf(flags: DrawFlags): Target[] {
  return (flags.output ?? ["-"]).map((output) => {
    const name = output === "-" ? undefined : output;
    if (name && (kindOf(name) === "folder" || name.endsWith("/")))
      throw misuse(`The output ${name} is a folder.`, "Name a file in it.");
    const rendition = renditionFor(flags, name);
    if (!name && flags.watch) throw misuse("--watch needs a file to write.", "Name one with -o.");
    if (!name && !flags.json && process.stdout.isTTY && rendition.format !== "svg")
      throw misuse(
        `A terminal cannot show a ${rendition.format}.`,
        "Name a file with -o, or pipe the output.",
      );
    return { name, rendition };
  });
}

async function drawOnce(
  backend: Backend,
  { document, sources }: { document: unknown; sources: Sources },
  targets: Target[],
  { json, quiet }: Flags,
): Promise<void> {
  for (const { name } of targets) if (name) checkNotInput(resolve(name), sources);
  for (const [index, { name, rendition }] of targets.entries()) {
    const picture = await backend.render(document as FigtexDocument, rendition);
    const { bytes, hash, width, height, depth } = picture;
    const handle = picture.warnings > 0 || json ? await backend.compile({ hash }) : undefined;
    const warnings = [...sources.warnings, ...(handle?.warnings ?? []).map((each) => sources.locate(each))];
    if (name) writePicture(resolve(name), bytes);
    if (json) {
      const { format } = rendition;
      const place = name ? { output: name } : { contents: Buffer.from(bytes).toString("base64") };
      printJson({ ...handle, width, height, depth, warnings, format, ...place });
      continue;
    }
    if (!name) process.stdout.write(bytes);
    if (index === 0) process.stderr.write(describe(warnings));
    if (name && !quiet)
      process.stderr.write(`${printable(name)}: ${width.toFixed(1)} x ${height.toFixed(1)} pt\n`);
  }
}

/** A fault of the document is told and waited out; one of the command ends it. */
async function drawOnChange(backend: Backend, load: Load, targets: Target[], flags: Flags): Promise<never> {
  for (;;) {
    const sources = new Sources();
    let changed: (() => Promise<void>) | undefined;
    try {
      const document = load(sources);
      if (sources.paths.size === 0) throw misuse("--watch needs a file to read.");
      // Before drawing, so that a file which is saved meanwhile counts as changed.
      changed = watching(sources.paths);
      await drawOnce(backend, { document, sources }, targets, flags);
    } catch (error) {
      const failure = failureOf(error, sources);
      if (failure.code === "usage") throw failure;
      report(failure, flags.json);
    }
    await (changed ?? watching(sources.paths))();
  }
}

export async function draw(load: Load, flags: DrawFlags): Promise<void> {
  const targets = targetsOf(flags);
  await withBackend(flags, async (backend) => {
    if (flags.watch) return drawOnChange(backend, load, targets, flags);
    const sources = new Sources();
    try {
      await drawOnce(backend, { document: load(sources), sources }, targets, flags);
    } catch (error) {
      throw failureOf(error, sources);
    }
  });
}
