/** Opens a page with pdf.js and gathers all that its operators refer to. */
import { AnnotationMode, getDocument, OPS, PDFWorker } from "pdfjs-dist/legacy/build/pdf.mjs";
import type { PDFDocumentProxy } from "pdfjs-dist/legacy/build/pdf.mjs";
import type { Pdf } from "../../../../model/drawing.js";
import type { Matrix } from "../../../../model/geometry.js";
import { convertCmyk } from "./cmyk.js";
import { loadCore, Port } from "./core.js";
import { Files } from "./files.js";
import { keepJpegs } from "./jpeg.js";
import { keepShadings } from "./shading.js";

export interface Operators {
  fnArray: number[];
  argsArray: unknown[][];
}

export interface Page {
  operators: Operators;
  /** From PDF user space to the page as displayed. */
  matrix: Matrix;
  /** A font, a glyph's outline or an image, by its id. */
  object<T>(id: string): T | undefined;
  isVisible(optionalContent: unknown): boolean;
  /** Whether pdf.js left out something that another reader may be able to show. */
  incomplete: boolean;
}

/** The warnings that mean lost content. A resource that the file lacks is not one: no reader has it. */
const LOSS =
  /Unable to decode|ignoring (errors|pattern|ColorSpace|XObject(?!.*should be a stream))|buildFontPaths|(translate|preEvaluate)Font failed|Type3 font resource/;

let worker: PDFWorker | undefined;
let losses = 0;
let turn: Promise<unknown> = Promise.resolve();

function startWorker(): PDFWorker {
  const onWarning = (message: unknown): void => {
    if (LOSS.test(String(message))) losses++;
  };
  const core = loadCore(onWarning);
  convertCmyk(core);
  keepJpegs(core);
  keepShadings(core, onWarning);
  const port = new Port();
  core.WorkerMessageHandler.initializeFromPort(port);
  return PDFWorker.create({ port: port as never, verbosity: 0 });
}

async function gather(document: PDFDocumentProxy, index: number): Promise<Page> {
  const page = await document.getPage(index + 1);
  const operators = await page.getOperatorList({ annotationMode: AnnotationMode.ENABLE });
  const layers = await document.getOptionalContentConfig();
  const pool = (id: string): typeof page.objs => (id.startsWith("g_") ? page.commonObjs : page.objs);
  const needed = operators.argsArray.filter((_, i) => operators.fnArray[i] === OPS.dependency).flat();
  await Promise.all(needed.map((id: string) => new Promise((resolve) => pool(id).get(id, resolve))));
  const objects = new Map<string, unknown>([...page.commonObjs, ...page.objs] as [string, unknown][]);
  return {
    operators,
    matrix: page.getViewport({ scale: 1 }).transform as unknown as Matrix,
    object: <T>(id: string) => (objects.get(id) ?? undefined) as T | undefined,
    isVisible: (group) => Boolean(layers.isVisible(group)),
    incomplete: losses > 0,
  };
}

async function read({ data, page }: Pdf): Promise<Page> {
  losses = 0;
  const task = getDocument({
    // A copy, since pdf.js repairs fonts in place.
    data: new Uint8Array(data),
    worker: (worker ??= startWorker()),
    BinaryDataFactory: Files,
    useWorkerFetch: false,
    isEvalSupported: false,
    verbosity: 0,
  });
  try {
    return await gather(await task.promise, page);
  } finally {
    await task.destroy();
  }
}

/** Pages are read one at a time, because a warning does not say which document it is about. */
export function readPage(item: Pdf): Promise<Page> {
  const page = turn.then(() => read(item));
  turn = page.then(
    () => undefined,
    () => undefined,
  );
  return page;
}
