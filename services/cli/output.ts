/** Where pictures go. */
import { lstatSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { MEDIA_TYPES, normaliseRendition } from "../../model/rendition.js";
import type { Rendition } from "../client/types.js";
import { failureOf, misuse } from "./failure.js";
import type { Flags } from "./flags.js";
import { renditionFields } from "./flags.js";
import { fileFailure, kindOf, shown } from "./input/files.js";
import type { Sources } from "./input/sources.js";

/** The rendition that the flags ask for, in the format of the output's name. Checked before any work starts. */
export function renditionFor(flags: Flags, output = ""): Rendition {
  const ending = extname(output).slice(1).toLowerCase().replace("jpeg", "jpg");
  const named = Object.hasOwn(MEDIA_TYPES, ending) ? ending : undefined;
  const format = flags.format?.replace("jpeg", "jpg") ?? named ?? (ending ? undefined : "svg");
  if (!format)
    throw misuse(
      `The name ${output} tells no format.`,
      `End it in .${Object.keys(MEDIA_TYPES).join(", .")}, or pass --format.`,
    );
  if (named && named !== format) throw misuse(`--format is ${format}, but the output is named ${output}.`);
  try {
    const rendition = { ...renditionFields(flags), format } as Rendition;
    normaliseRendition(rendition);
    return rendition;
  } catch (error) {
    throw misuse(
      failureOf(error).message.replace(
        /"(density|dpi|width|height|page|scale|color|background|margin)[/\d]*"/g,
        "--$1",
      ),
    );
  }
}

export function checkNotInput(path: string, { read }: Sources): void {
  if (kindOf(path) !== "file") return;
  const real = realpathSync(path);
  if ([...read].some((each) => kindOf(each) === "file" && realpathSync(each) === real))
    throw misuse(`${shown(path)} is an input, and would be overwritten.`, "Give the output another name.");
}

/** A viewer that reloads the file, or a run that is killed, never meets half a picture. */
export function writePicture(path: string, bytes: Uint8Array): void {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 50)}.${process.pid}`);
  try {
    // Renaming would replace a link, a pipe or a device.
    if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) return writeFileSync(path, bytes);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(temporary, bytes);
    renameSync(temporary, path);
  } catch (error) {
    if (kindOf(temporary)) rmSync(temporary);
    throw fileFailure("write", path, error);
  }
}
