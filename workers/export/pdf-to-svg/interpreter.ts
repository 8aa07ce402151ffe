/** Runs an operator list on a surface. Each public method but `run` is the operator of that name in pdf.js. */
import { OPS } from "pdfjs-dist/legacy/build/pdf.mjs";
import type { Matrix } from "../../../model/geometry.js";
import { compose, IDENTITY } from "../../../model/geometry.js";
import { clipTo, clipToBox } from "./clips.js";
import type { Group } from "./groups.js";
import { drawGroup, softMask } from "./groups.js";
import { paintImage, paintStencil, UNIT_SQUARE } from "./images.js";
import type { Reference } from "./layer.js";
import { Layer } from "./layer.js";
import { boxOutline, rectBox, transformOutline, unpack } from "./outline.js";
import type { Glyph } from "./read/font.js";
import type { Bitmap } from "./read/bitmap.js";
import type { Operators } from "./read/page.js";
import type { Shading } from "./read/shading.js";
import type { Setting } from "./settings.js";
import { PARAMETERS, SETTINGS } from "./settings.js";
import type { Painting } from "./shapes.js";
import { paintOutline, paintThrough } from "./shapes.js";
import type { State, Surface } from "./state.js";
import { initialState } from "./state.js";
import { showText } from "./text.js";

const NAMES = new Map<number, string>(Object.entries(OPS).map(([name, code]) => [code, name]));

const PAINTINGS: Record<number, Painting> = {
  [OPS.stroke]: { stroke: true },
  [OPS.closeStroke]: { stroke: true },
  [OPS.fill]: { fill: true },
  [OPS.rawFillPath]: { fill: true },
  [OPS.eoFill]: { fill: true, evenOdd: true },
  [OPS.fillStroke]: { fill: true, stroke: true },
  [OPS.closeFillStroke]: { fill: true, stroke: true },
  [OPS.eoFillStroke]: { fill: true, stroke: true, evenOdd: true },
  [OPS.closeEOFillStroke]: { fill: true, stroke: true, evenOdd: true },
};

class Interpreter {
  readonly #surface: Surface;
  readonly #start: Pick<Surface, "layer" | "base">;
  readonly #saved: State[] = [];
  readonly #forms: { base: Matrix; depth: number; state: State }[] = [];
  /** For each open marked-content sequence, whether it is shown. */
  readonly #shown: boolean[] = [];
  #pendingClip: "nonzero" | "evenodd" | undefined;
  #pendingMask: Reference | undefined;

  constructor(surface: Surface) {
    this.#surface = { ...surface, state: { ...surface.state } };
    this.#start = surface;
  }

  run({ fnArray, argsArray }: Operators): void {
    const methods = this as unknown as Record<string, ((...args: unknown[]) => void) | undefined>;
    for (let i = 0; i < fnArray.length; i++) {
      const name = NAMES.get(fnArray[i]!) ?? "";
      const args = argsArray[i] ?? [];
      const setting = SETTINGS[name];
      if (setting) this.#set(setting, args);
      else if (name === "beginGroup") {
        const end = groupEnd(fnArray, i);
        this.#group(args[0] as Group, {
          fnArray: fnArray.slice(i + 1, end),
          argsArray: argsArray.slice(i + 1, end),
        });
        i = end;
      } else methods[name]?.(...args);
    }
  }

  #set(setting: Setting, args: unknown[]): void {
    Object.assign(this.#surface.state, setting(this.#surface, ...(args as never[])));
  }

  #group(group: Group, operators: Operators): void {
    if (group.smask) this.#pendingMask = softMask(this.#surface, group, operators);
    else drawGroup(this.#surface, group, operators);
  }

  save(): void {
    this.#saved.push({ ...this.#surface.state });
  }

  restore(): void {
    if (this.#saved.length > (this.#forms.at(-1)?.depth ?? 0)) this.#surface.state = this.#saved.pop()!;
  }

  setGState(entries: [string, unknown][]): void {
    for (const [key, value] of entries) {
      const setting = PARAMETERS[key];
      if (setting) this.#set(setting, [value]);
      if (key === "SMask") this.#surface.state.mask = value ? this.#pendingMask : undefined;
    }
  }

  clip(): void {
    this.#pendingClip = "nonzero";
  }

  eoClip(): void {
    this.#pendingClip = "evenodd";
  }

  constructPath(operator: number, [packed]: [Float32Array | null]): void {
    const outline = transformOutline(this.#surface.state.matrix, unpack(packed ?? []));
    paintOutline(this.#surface, outline, PAINTINGS[operator] ?? {});
    if (this.#pendingClip && packed) clipTo(this.#surface, outline, this.#pendingClip === "evenodd");
    this.#pendingClip = undefined;
  }

  showText(items: (Glyph | number)[]): void {
    showText(this.#surface, items);
  }

  endText(): void {
    const { state } = this.#surface;
    if (state.textClip) clipTo(this.#surface, state.textClip);
    state.textClip = undefined;
  }

  shadingFill(shading: Shading): void {
    const { matrix, visible: area, fillAlpha: alpha } = this.#surface.state;
    const paint = { kind: "shaded", shading: { ...shading, background: undefined }, matrix } as const;
    if (area) paintThrough(this.#surface, { paint, alpha, area }, {});
  }

  paintImageXObject(id: string): void {
    paintImage(this.#surface, this.#surface.page.object(id));
  }

  paintInlineImageXObject(bitmap: Bitmap): void {
    paintImage(this.#surface, bitmap);
  }

  paintImageMaskXObject(stencil: Bitmap | { data: string }): void {
    const { page } = this.#surface;
    paintStencil(
      this.#surface,
      typeof stencil.data === "string" ? page.object(stencil.data) : (stencil as Bitmap),
    );
  }

  paintSolidColorImageMask(): void {
    const outline = transformOutline(this.#surface.state.matrix, boxOutline(UNIT_SQUARE));
    paintOutline(this.#surface, outline, { fill: true });
  }

  paintFormXObjectBegin(matrix: Matrix | null, bbox: Float32Array | null): void {
    const surface = this.#surface;
    this.#forms.push({ base: surface.base, depth: this.#saved.length, state: { ...surface.state } });
    surface.base = surface.state.matrix = compose(surface.state.matrix, matrix ?? IDENTITY);
    if (bbox) clipToBox(surface, rectBox(bbox));
  }

  paintFormXObjectEnd(): void {
    const form = this.#forms.pop();
    if (!form) return;
    this.#saved.length = form.depth;
    Object.assign(this.#surface, { base: form.base, state: form.state });
  }

  beginAnnotation(_id: string, box: number[], placement: Matrix, matrix: Matrix): void {
    const surface = this.#surface;
    surface.state = initialState(this.#start.base, surface.view);
    clipToBox(surface, rectBox(box));
    surface.base = surface.state.matrix = compose(this.#start.base, placement, matrix);
  }

  beginMarkedContent(): void {
    this.#shown.push(true);
  }

  beginMarkedContentProps(tag: string, properties: unknown): void {
    this.#shown.push(tag !== "OC" || this.#surface.page.isVisible(properties));
    this.#chooseLayer();
  }

  endMarkedContent(): void {
    this.#shown.pop();
    this.#chooseLayer();
  }

  /** Hidden content still changes the state, so it is run, on a layer that is thrown away. */
  #chooseLayer(): void {
    this.#surface.layer = this.#shown.includes(false) ? new Layer() : this.#start.layer;
  }
}

function groupEnd(codes: number[], start: number): number {
  for (let i = start, depth = 0; i < codes.length; i++) {
    if (codes[i] === OPS.beginGroup) depth++;
    if (codes[i] === OPS.endGroup && --depth === 0) return i;
  }
  return codes.length;
}

export function run(surface: Surface, operators: Operators): void {
  new Interpreter(surface).run(operators);
}
