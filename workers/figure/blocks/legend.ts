import { max, range, sum } from "d3-array";
import { canonicalJson } from "../../../model/canonical.js";
import { sameCell } from "../../../model/figure/blocks/index.js";
import type { Legend, LegendLook } from "../../../model/figure/blocks/legend.js";
import type { Box } from "../../../model/geometry.js";
import { warning } from "../../../model/problem.js";
import type { Layer, Panel } from "../panels.js";
import { findPanel, panelsBeside } from "../panels.js";
import { filledBox, strokeOf } from "../shapes.js";
import type { Drawn, Prepared, Stage } from "../stage.js";
import type { Text } from "../text.js";
import { inked, itemsOf, lineOf, metricsOf, put, putLevel } from "../text.js";

interface Entry {
  text: Text;
  layers: Layer[];
}

function entriesOf(look: LegendLook, panels: Panel[], { labels }: Stage): Entry[] {
  const entries = new Map<unknown, Entry>();
  for (const layer of panels.flatMap(({ layers }) => layers)) {
    const { spec } = layer;
    if (!("label" in spec) || !spec.label || !spec.visible) continue;
    const key = look.merge || look.unique ? canonicalJson([spec.label, look.merge || spec.type]) : layer;
    const known = entries.get(key);
    if (!known) {
      const drawing = labels.want(spec.label, `${layer.pointer}/label`);
      entries.set(key, { text: { drawing, size: look.labelsize, color: look.labelcolor }, layers: [layer] });
    } else if (!look.unique || known.layers.every((other) => other.spec.type !== spec.type)) {
      known.layers.push(layer);
    }
  }
  return [...entries.values()];
}

/** Where each of some sizes starts when they stand in a line with gaps, and where the last ends. */
function stacked(sizes: number[], gap: number): { starts: number[]; length: number } {
  let end = -gap;
  const starts = sizes.map((size) => (end += gap + size) - size);
  return { starts, length: sizes.length === 0 ? 0 : sum(sizes) + gap * (sizes.length - 1) };
}

/** A legend's contents, whether it is a block or part of an Axis. */
export interface Key {
  /** With its margins. */
  size(): { width: number; height: number };
  draw(box: Box): Drawn;
  /** At its `position` in an axis. */
  drawInside(area: Box): Drawn;
}

const SHARES: Record<string, number> = { l: 0, t: 0, c: 0.5, r: 1, b: 1 };

interface Table {
  width: number;
  height: number;
  /** Each with the left end of its middle. */
  cells: (Entry & { x: number; y: number })[];
}

/** The rows and columns of the entries. Banks fill across first, as in Makie. */
function tableOf(entries: Entry[], look: LegendLook): Table {
  const { nbanks, patchsize, patchlabelgap } = look;
  const cells = entries.map((entry, index) => {
    const [along, bank] = [Math.floor(index / nbanks), index % nbanks];
    const [row, column] = look.orientation === "vertical" ? [along, bank] : [bank, along];
    return { ...entry, ...metricsOf(entry.text), row, column };
  });
  const sizes = (track: "row" | "column", sizeOf: (cell: (typeof cells)[number]) => number): number[] => {
    const all = range(1 + (max(cells, (cell) => cell[track]) ?? -1)).fill(0);
    for (const cell of cells) all[cell[track]] = Math.max(all[cell[track]]!, sizeOf(cell));
    return all;
  };
  const heights = sizes("row", ({ ascent, descent }) => Math.max(patchsize[1], ascent + descent));
  const widths = sizes("column", ({ width }) => patchsize[0] + patchlabelgap + width);
  const [rows, columns] = [stacked(heights, look.rowgap), stacked(widths, look.colgap)];
  return {
    width: columns.length,
    height: rows.length,
    cells: cells.map((cell) => ({
      ...cell,
      x: columns.starts[cell.column]!,
      y: rows.starts[cell.row]! + heights[cell.row]! / 2,
    })),
  };
}

export function prepareKey(look: LegendLook, panels: Panel[], stage: Stage): Key {
  const entries = entriesOf(look, panels, stage);
  if (entries.length === 0) {
    const hint = "Give its plots a `label`.";
    stage.warnings.push(
      warning("A legend has no entries, and is left out.", { pointer: stage.pointer, hint }),
    );
  }
  const drawing = look.title && stage.labels.want(look.title, `${stage.pointer}/title`);
  const title = drawing && { drawing, size: look.titlesize, color: look.titlecolor };
  const [left, right, bottom, top] = look.padding.map(
    (side, index) => side + look.margin[index]!,
  ) as typeof look.padding;
  const onTop = look.titleposition === "top";

  function size(): { width: number; height: number } {
    if (entries.length === 0) return { width: 0, height: 0 };
    const table = tableOf(entries, look);
    const { width, ascent, descent } = title ? lineOf(title) : { width: 0, ascent: 0, descent: 0 };
    const gap = title ? look.titlegap : 0;
    return {
      width: left + right + (onTop ? Math.max(table.width, width) : table.width + gap + width),
      height:
        top +
        bottom +
        (onTop ? table.height + gap + ascent + descent : Math.max(table.height, ascent + descent)),
    };
  }

  function draw(box: Box): Drawn {
    if (entries.length === 0) return { items: [], report: box };
    const { margin, patchsize } = look;
    const frame = {
      x: box.x + margin[0],
      y: box.y + margin[3],
      width: box.width - margin[0] - margin[1],
      height: box.height - margin[2] - margin[3],
    };
    const own = size();
    const [width, height] = [own.width - left - right, own.height - top - bottom];
    const [x, y] = [box.x + left + (box.width - own.width) / 2, box.y + top + (box.height - own.height) / 2];
    const table = tableOf(entries, look);
    const tableX = x + (width - table.width) * (onTop ? 0.5 : 1);
    const tableY = y + (height - table.height) * (onTop ? 1 : 0.5);
    const heading =
      title &&
      (onTop
        ? put(title, [x + width / 2, y + lineOf(title).ascent], { align: ["center", "baseline"] })
        : putLevel(title, [x, y + height / 2], "left"));
    const rows = table.cells.flatMap((cell) => {
      const patch = {
        x: tableX + cell.x,
        y: tableY + cell.y - patchsize[1] / 2,
        width: patchsize[0],
        height: patchsize[1],
      };
      const label = putLevel(
        cell.text,
        [patch.x + patch.width + look.patchlabelgap, tableY + cell.y],
        "left",
      );
      return [...cell.layers.flatMap((layer) => layer.swatch(patch)), ...label.items];
    });
    const outline = strokeOf(inked(look.framecolor), look.framewidth);
    const ground = look.framevisible ? filledBox(frame, look.backgroundcolor, outline) : [];
    return { items: [...ground, ...itemsOf(heading ? [heading] : []), ...rows], report: frame };
  }

  function drawInside(area: Box): Drawn {
    const { width, height } = size();
    const [across, down] = Array.from(look.position!, (letter) => SHARES[letter]!);
    return draw({
      x: area.x + across! * (area.width - width),
      y: area.y + down! * (area.height - height),
      width,
      height,
    });
  }

  return { size, draw, drawInside };
}

function panelsFor(spec: Legend, { pointer }: Stage, all: Panel[]): Panel[] {
  if (spec.axis !== undefined)
    return [spec.axis].flat().map((name) => findPanel(all, name, `${pointer}/axis`));
  const beside = panelsBeside(all, pointer);
  const depth = pointer.split("/").length;
  const under = beside.filter(
    (panel) => panel.pointer.split("/").length === depth && sameCell(panel.spec.at, spec.at),
  );
  return [under, beside].find((panels) => panels.length > 0) ?? all;
}

export function legend(spec: Legend, stage: Stage, all: Panel[]): Prepared {
  const panels = panelsFor(spec, stage, all);
  const key = prepareKey(spec, panels, stage);
  const host = spec.position && panels[0];
  return {
    demand: () => (host ? {} : key.size()),
    draw: (box) => (host ? key.drawInside(host.area!) : key.draw(box)),
  };
}
