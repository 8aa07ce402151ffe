import { dirname, join } from "node:path";
import { realpathSync } from "node:fs";
import which from "which";
import { readBytes } from "../../../model/documents/contents.js";
import type { EpsDocument } from "../../../model/documents/pictures.js";
import type { Compiled } from "../../../model/drawing.js";
import { engineUnavailable } from "../../../model/engines.js";
import type { Priority } from "../../../model/job.js";
import { excerpt, Problem, warning } from "../../../model/problem.js";
import { LONGEST_VECTOR_SIDE } from "../../../model/rendition.js";
import { isOutOfMemory, memoryProblem } from "../../process/process.js";
import type { Workshop } from "../../workshop.js";
import { withoutPaths } from "../log-paths.js";
import type { BoundingBox } from "./header.js";
import { boundingBox, postScriptOf, unreadableEps } from "./header.js";

const OPTIONS = [
  "-dSAFER -dBATCH -dNOPAUSE -dNOEPS -sDEVICE=pdfwrite -dAutoRotatePages=/None -dEmbedAllFonts=true -dOmitInfoDate",
  // Images keep their pixels.
  "-dAutoFilterColorImages=false -dAutoFilterGrayImages=false -dColorImageFilter=/FlateEncode -dGrayImageFilter=/FlateEncode",
  "-sOutputFile=figure.pdf",
].flatMap((line) => line.split(" "));

/** Room for a figure that gives no bounding box, and is then trimmed to its ink. */
const UNKNOWN_BOX: BoundingBox = [-500, -500, 2500, 2500];

/** Runs the figure as an including program should: it can neither end the page nor choose its size. */
function wrapper([left, bottom, right, top]: BoundingBox): string {
  return `<< /PageSize [${right - left} ${top - bottom}] >> setpagedevice
<< /NeverEmbed [] >> setdistillerparams
${-left} ${-bottom} translate
userdict begin /showpage {} def /setpagedevice {pop} def /quit {stop} def
{(figure.eps) run} stopped {$error /newerror get {handleerror 1 systemdict /.quit get exec} if} if
systemdict /showpage get exec
`;
}

async function convert(
  program: Uint8Array,
  box: BoundingBox,
  { launcher }: Workshop,
): Promise<{ data: Buffer; log: string }> {
  const gs = await which("gs", { nothrow: true });
  if (!gs) throw engineUnavailable("ghostscript");
  const prefix = dirname(dirname(realpathSync(gs)));
  const readable = [
    join(prefix, "share/ghostscript"),
    "/usr/share/color",
    "/var/lib/ghostscript",
    "/etc/ghostscript",
  ];
  const folder = launcher.folder();
  try {
    folder.write({ "figure.eps": program, "wrapper.ps": wrapper(box) });
    const command = [gs, ...OPTIONS, "--permit-file-read=figure.eps", "wrapper.ps"];
    const { status, output } = await launcher.run("Ghostscript", { command, folder, readable });
    const log = withoutPaths(output);
    const error = /^Error: (.*)/m.exec(log)?.[1];
    const data = status === 0 && !error ? await folder.read("figure.pdf") : undefined;
    if (data) return { data, log };
    if (isOutOfMemory(error ?? "")) throw memoryProblem(launcher.limits);
    throw unreadableEps(
      `Ghostscript cannot run the EPS file: ${excerpt(error ?? "it gave no page", 200)}`,
    ).withLog(log);
  } finally {
    await folder.remove();
  }
}

/** An EPS file as a PDF with one page the size of its bounding box. */
export async function epsToPdf(
  file: Uint8Array,
  priority: Priority,
  workshop: Workshop,
): Promise<{ data: Buffer; log: string; boxed: boolean }> {
  const program = postScriptOf(file);
  const box = boundingBox(program);
  if (box && Math.max(box[2] - box[0], box[3] - box[1]) > LONGEST_VECTOR_SIDE) {
    throw new Problem("too_large", `A side of the bounding box is more than ${LONGEST_VECTOR_SIDE} pt.`, {
      pointer: "/contents",
    });
  }
  const converted = await workshop.programs.run(priority, () =>
    convert(program, box ?? UNKNOWN_BOX, workshop),
  );
  return { ...converted, boxed: box !== undefined };
}

export async function compileEps(
  document: EpsDocument,
  priority: Priority,
  workshop: Workshop,
): Promise<Compiled> {
  const { data, log, boxed } = await epsToPdf(readBytes(document, ""), priority, workshop);
  const pages = await workshop.tasks.run("pdfPages", { data, crop: document.crop || !boxed }, { priority });
  const missing = new Set(
    Array.from(
      log.matchAll(/Substituting font (\S+) for (\S+?)\.?$/gm),
      ([, used, asked]) => `${asked} is not embedded or installed; ${used} stands in`,
    ),
  );
  const warnings = [...missing].map((text) =>
    warning(`The font ${text}.`, { hint: "Embed fonts when you export." }),
  );
  if (!boxed)
    warnings.push(warning("The EPS file has no usable %%BoundingBox, so it is trimmed to its ink."));
  return { pages, warnings, log };
}
