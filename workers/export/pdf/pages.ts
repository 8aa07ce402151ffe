/** Places pages of other PDFs as forms, with their fonts and vectors as they were. */
import type { PDFDocument, PDFObject, PDFPageLeaf } from "@cantoo/pdf-lib";
import { PDFArray, PDFDict, PDFName, PDFObjectCopier, PDFString, PDFHexString } from "@cantoo/pdf-lib";
import type { Color, Pdf } from "../../../model/drawing.js";
import { canvasOf } from "../../../model/drawing.js";
import type { Box, Matrix } from "../../../model/geometry.js";
import { compose, intersection, invert, transformBox, translation } from "../../../model/geometry.js";
import { displayMatrix, rectangleOf } from "../../pdf/geometry.js";
import { recolorPage } from "../../pdf/recolor.js";
import { loadPdf } from "../../pdf/streams.js";
import { PerInk } from "../per-ink.js";
import type { PdfFile } from "./file.js";

export interface Link {
  box: Box;
  uri: PDFString | PDFHexString;
}

export interface PlacedPage {
  /** The form's name among the resources. */
  form: string;
  /** From the form's space to the item's. */
  matrix: Matrix;
  /** In the item's space. */
  links: Link[];
}

interface Source {
  document: PDFDocument;
  copier: PDFObjectCopier;
}

function entry(dictionary: unknown, key: string): unknown {
  return dictionary instanceof PDFDict ? dictionary.lookup(PDFName.of(key)) : undefined;
}

function elements(array: unknown): PDFObject[] {
  return array instanceof PDFArray ? array.asArray() : [];
}

/** Links to the web and to mail. Other actions could run scripts or bring other pages along. */
function linksOn(page: PDFPageLeaf, matrix: Matrix, shown: Box): Link[] {
  return elements(entry(page, "Annots")).flatMap((ref) => {
    const annotation = page.context.lookup(ref);
    const uri = entry(entry(annotation, "A"), "URI");
    const rectangle = rectangleOf(entry(annotation, "Rect"));
    const box = rectangle && intersection(transformBox(matrix, rectangle), shown);
    const isText = uri instanceof PDFString || uri instanceof PDFHexString;
    return box && isText && /^(https?|mailto):/i.test(uri.decodeText()) ? [{ box, uri }] : [];
  });
}

export class PageEmbedder {
  /** Recolouring changes a document, so each is opened once for each ink. */
  private readonly sources = new PerInk<Source>();
  private layers: { all: PDFArray; hidden: PDFArray } | undefined;

  constructor(private readonly file: PdfFile) {}

  /** `ink` is opaque. */
  async embed({ data, page: index, box }: Pdf, ink: Color): Promise<PlacedPage> {
    const { document, copier } = await this.sources.once(data, ink, () => this.open(data));
    const page = document.getPage(index).node;
    const content = recolorPage(page, ink);
    const matrix = compose(translation(-box.x, -box.y), displayMatrix(page));
    const [resources, group] = [page.Resources(), page.get(PDFName.of("Group"))];
    const form = this.file.addForm(content, transformBox(invert(matrix), canvasOf(box)), {
      Resources: resources ? copier.copy(resources) : {},
      // A page blends within itself, not with what it is laid on.
      Group:
        /\/BM\b|\bgs\b/.test(content) || group ? { S: "Transparency", I: true, CS: "DeviceRGB" } : undefined,
    });
    return { form, matrix, links: linksOn(page, matrix, canvasOf(box)) };
  }

  private async open(data: Uint8Array): Promise<Source> {
    const document = await loadPdf(data);
    const source = { document, copier: PDFObjectCopier.for(document.context, this.file.context) };
    this.copyLayers(source);
    return source;
  }

  /** Layers that are switched off stay off. */
  private copyLayers({ document, copier }: Source): void {
    const properties = entry(document.catalog, "OCProperties");
    const groups = elements(entry(properties, "OCGs"));
    if (groups.length === 0) return;
    const { context, document: target } = this.file;
    if (!this.layers) {
      this.layers = { all: context.obj([]), hidden: context.obj([]) };
      target.catalog.set(
        PDFName.of("OCProperties"),
        context.obj({ OCGs: this.layers.all, D: { OFF: this.layers.hidden } }),
      );
    }
    const defaults = entry(properties, "D");
    const startsOff = entry(defaults, "BaseState") === PDFName.of("OFF");
    const exceptions = elements(entry(defaults, startsOff ? "ON" : "OFF"));
    for (const group of groups) {
      this.layers.all.push(copier.copy(group));
      if (exceptions.includes(group) !== startsOff) this.layers.hidden.push(copier.copy(group));
    }
  }
}
