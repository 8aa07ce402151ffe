import { deflateSync } from "node:zlib";
import type { PDFContext, PDFObject, PDFRef } from "@cantoo/pdf-lib";
import { PDFDocument } from "@cantoo/pdf-lib";
import type { Box } from "../../../model/geometry.js";

/** A dictionary in pdf-lib's shorthand, where a string is a name. */
export interface Literal {
  [key: string]: Value;
}
type Value = Literal | Value[] | PDFObject | string | number | boolean | undefined;

type ResourceKind = "Font" | "XObject" | "ExtGState";

/** A PDF being written. */
export class PdfFile {
  readonly context: PDFContext;
  private readonly tables: Record<ResourceKind, Map<string, PDFRef>> = {
    Font: new Map(),
    XObject: new Map(),
    ExtGState: new Map(),
  };
  private names = 0;

  private constructor(readonly document: PDFDocument) {
    this.context = document.context;
  }

  static async create(): Promise<PdfFile> {
    // With no dates in it, the same picture is always the same bytes.
    return new PdfFile(await PDFDocument.create({ updateMetadata: false }));
  }

  add(dictionary: Literal): PDFRef {
    return this.context.register(this.context.obj(dictionary));
  }

  /** A compressed stream. Text is taken a byte to a character. */
  addStream(contents: string | Uint8Array, dictionary: Literal = {}): PDFRef {
    const bytes = deflateSync(typeof contents === "string" ? Buffer.from(contents, "latin1") : contents);
    return this.context.register(this.context.stream(bytes, { ...dictionary, Filter: "FlateDecode" }));
  }

  /** Gives an object the name by which content draws it. */
  addResource(kind: ResourceKind, ref: PDFRef): string {
    const name = `${kind[0]}${this.names++}`;
    this.tables[kind].set(name, ref);
    return `/${name}`;
  }

  /** A form with this file's resources, unless `dictionary` names others. */
  addForm(content: string, { x, y, width, height }: Box, dictionary: Literal = {}): string {
    const Resources = dictionary.Resources ?? this.resourcesOf(content);
    const form = { Resources, Type: "XObject", Subtype: "Form", BBox: [x, y, x + width, y + height] };
    return this.addResource("XObject", this.addStream(content, { ...form, ...dictionary }));
  }

  /** The resources that one content stream names. A form that listed itself would send some readers in circles. */
  resourcesOf(content: string): Literal {
    const used = [...new Set(content.match(/\/[FXE]\d+/g))].map((name) => name.slice(1));
    const usedOf = (table: Map<string, PDFRef>): Literal =>
      Object.fromEntries(used.filter((name) => table.has(name)).map((name) => [name, table.get(name)]));
    return Object.fromEntries(Object.entries(this.tables).map(([kind, table]) => [kind, usedOf(table)]));
  }
}
