/** Refuses a figure that is past a limit, before the work of normalising it. */
import type { Limits } from "../limits.js";
import { Problem } from "../problem.js";
import { isRecord } from "../schema/conform.js";

/** Each is spelled out with all its defaults, so their number needs a bound of its own. */
const MOST = { blocks: 1000, plots: 10_000 };

const MATRICES = ["z", "image"];

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** The values in a plot's longest array, with the rows of a matrix or a list of rings counted in full. */
function pointsOf(plot: Record<string, unknown>): number {
  const counts = Object.entries(plot).map(([name, value]) => {
    const list = listOf(value);
    const nested = MATRICES.includes(name) || Array.isArray(listOf(list[0])[0]);
    return nested ? list.reduce<number>((sum, row) => sum + (listOf(row).length || 1), 0) : list.length;
  });
  return counts.reduce((most, count) => Math.max(most, count), 0);
}

export function checkFigureSize(figure: Record<string, unknown>, limits: Limits, root: string): void {
  const most = { ...MOST, points: limits.points };
  const counts = { blocks: 0, plots: 0, points: 0 };

  function add(what: keyof typeof counts, count: number, pointer: string): void {
    if ((counts[what] += count) <= most[what]) return;
    throw new Problem("too_large", `The figure has more ${what} than the limit of ${most[what]}.`, {
      pointer,
      hint: what === "points" ? "Thin or bin the data, or raise FIGTEX_MAX_POINTS." : "Split the figure.",
    });
  }

  function visit(block: Record<string, unknown>, pointer: string): void {
    add("blocks", listOf(block.blocks).length, `${pointer}/blocks`);
    add("plots", listOf(block.plots).length, `${pointer}/plots`);
    listOf(block.plots).forEach((plot, index) => {
      if (isRecord(plot)) add("points", pointsOf(plot), `${pointer}/plots/${index}`);
    });
    listOf(block.blocks).forEach((inner, index) => {
      if (isRecord(inner)) visit(inner, `${pointer}/blocks/${index}`);
    });
  }

  visit(figure, root);
}
