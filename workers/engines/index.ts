/** The table from a document's type to what compiles it. */
import type { Document } from "../../model/documents/index.js";
import type { Compiled } from "../../model/drawing.js";
import type { Commission, Workshop } from "../workshop.js";
import { compileEps } from "./eps/index.js";
import { TexEngines } from "./tex/index.js";
import { compileWithPackages } from "./typst/packages.js";

type Engine<Type> = (
  document: Extract<Document, { type: Type }>,
  commission: Commission,
) => Promise<Compiled>;

export interface Engines {
  tex: TexEngines;
  compile: Engine<Document["type"]>;
}

export function createEngines(workshop: Workshop): Engines {
  const { tasks } = workshop;
  const tex = new TexEngines(workshop);
  const table: { [Type in Document["type"]]: Engine<Type> } = {
    TEXDocument: (document, commission) => tex.compile(document, commission),
    TypstDocument: (document, commission) => compileWithPackages(document, commission, workshop),
    EPSDocument: (document, { priority }) => compileEps(document, priority, workshop),
    SVGDocument: (document, { priority }) => tasks.run("svg", document, { priority }),
    PDFDocument: (document, { priority }) => tasks.run("pdf", document, { priority }),
    ImageDocument: (document, { priority }) => tasks.run("image", document, { priority }),
    VegaLite: async (document, commission) =>
      tasks.run("vega", { document, files: await commission.files(document.files) }, commission),
    Figure: (document, commission) => tasks.run("figure", document, commission),
    Overlay: (document, commission) => tasks.run("overlay", document, commission),
  };
  return {
    tex,
    compile: (document, commission) => (table[document.type] as Engines["compile"])(document, commission),
  };
}
