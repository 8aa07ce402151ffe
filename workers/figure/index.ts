/** A Figure: read the data, typeset the labels, lay out the blocks, draw them. */
import type { Figure } from "../../model/documents/figure.js";
import type { Compiled } from "../../model/drawing.js";
import { frame } from "../../model/drawing.js";
import type { Block, Grid } from "../../model/figure/blocks/index.js";
import type { Box } from "../../model/geometry.js";
import { contains, grow, round, roundBox, union } from "../../model/geometry.js";
import { warning } from "../../model/problem.js";
import { condense } from "../overlay/typeset.js";
import type { TaskContext } from "../tasks/context.js";
import { prepareBlock } from "./blocks/index.js";
import { Labels } from "./labels.js";
import type { Cell, GridNode, Layout } from "./layout/grid.js";
import { layOut } from "./layout/grid.js";
import type { Panel } from "./panels.js";
import { preparePanels } from "./panels.js";
import { filledBox } from "./shapes.js";
import type { Drawn, Prepared, Stage } from "./stage.js";

/** A block in the layout: a grid with its nodes, or a leaf. */
interface Node extends Cell {
  prepared?: Prepared;
  inner?: Node[];
}

/** Each trial tells the blocks their size, on which their ticks and so their protrusions depend. */
const TRIALS = 3;

function gridOf(grid: Grid, stage: Stage, panels: Panel[]): GridNode & { cells: Node[] } {
  const cells = grid.blocks.map((block, index): Node => {
    const own = { ...stage, pointer: `${stage.pointer}/blocks/${index}` };
    if (block.type !== "GridLayout")
      return { place: block, content: {}, prepared: prepareBlock(block, own, panels) };
    const content = gridOf(block, own, panels);
    return { place: block, content, inner: content.cells };
  });
  return { ...grid, cells };
}

function leavesOf(nodes: Node[]): Node[] {
  return nodes.flatMap((node) => (node.inner ? leavesOf(node.inner) : [node]));
}

function gapsOf({ rowgap, colgap, blocks }: Grid): number[] {
  return [
    ...rowgap,
    ...colgap,
    ...blocks.flatMap((block: Block) => (block.type === "GridLayout" ? gapsOf(block) : [])),
  ];
}

/** Labels of two neighbours may each reach nearly half way across a gap. */
function slackOf(figure: Figure): number {
  const room = gapsOf(figure).reduce(
    (least, gap) => Math.min(least, gap / 2),
    Math.min(...figure.figure_padding),
  );
  return Math.max(0, room - 1);
}

async function settleLayout(
  grid: GridNode,
  leaves: Node[],
  { figure, labels, slack }: Stage,
): Promise<Layout> {
  for (let trial = 0; ; trial++) {
    await labels.typeset();
    for (const leaf of leaves) leaf.content = leaf.prepared!.demand();
    const layout = layOut(grid, { size: figure.size, padding: figure.figure_padding, slack });
    if (trial === TRIALS) return layout;
    for (const leaf of leaves) leaf.prepared!.adapt?.(layout.boxes.get(leaf)!);
    for (const leaf of leaves) leaf.prepared!.retick?.();
  }
}

/** The figure's own size, grown to hold whatever sticks out of it. */
function canvasFor({ size: [width, height] }: Layout, drawn: Drawn[], { figure, warnings }: Stage): Box {
  const page = { x: 0, y: 0, width, height };
  const outside = drawn
    .flatMap(({ report, covers = [] }) => [report, ...covers])
    .filter((box) => !contains(page, box, 0.01));
  const canvas = outside.reduce((all, box) => union(all, grow(box, 1)), page);
  if (canvas.width > figure.size[0] + 0.01 || canvas.height > figure.size[1] + 0.01) {
    const message = `The figure's contents do not fit its size, so it grew to ${round(canvas.width, 1)} by ${round(canvas.height, 1)} pt.`;
    warnings.push(
      warning(message, {
        pointer: "/size",
        hint: "Enlarge `size`, or lower `fontsize` or a block's `scale`.",
      }),
    );
  }
  return canvas;
}

export async function compileFigure(figure: Figure, context: TaskContext): Promise<Compiled> {
  const warnings: Stage["warnings"] = [];
  const labels = new Labels(figure, context, warnings);
  const stage = { figure, pointer: "", labels, warnings, settings: context.settings, slack: slackOf(figure) };
  const grid = gridOf(figure, stage, preparePanels(stage));
  const leaves = leavesOf(grid.cells);
  const layout = await settleLayout(grid, leaves, stage);

  const results = new Map<Node, Drawn>();
  // Legends come last: one may lie inside an axis that follows it.
  const isLegend = ({ place }: Node): number => Number((place as Block).type === "Legend");
  for (const leaf of leaves.toSorted((a, b) => isLegend(a) - isLegend(b)))
    results.set(leaf, await leaf.prepared!.draw(layout.boxes.get(leaf)!));
  const drawn = [...results.values()];

  const canvas = canvasFor(layout, drawn, stage);
  const onCanvas = (box: Box): Box => roundBox({ ...box, x: box.x - canvas.x, y: box.y - canvas.y });
  const reportOf = (node: Node): object => {
    const report = results.get(node)?.report ?? layout.boxes.get(node)!;
    return { ...report, ...onCanvas(report), ...(node.inner && { blocks: node.inner.map(reportOf) }) };
  };
  const items = [
    ...filledBox(canvas, figure.backgroundcolor),
    ...(["ground", "grid", "items"] as const).flatMap((layer) => drawn.flatMap((each) => each[layer] ?? [])),
  ];
  return {
    pages: [frame(items, canvas, { alt: labels.alt() })],
    warnings: condense(warnings),
    log: `Laid out ${leaves.length} block(s).\n`,
    extras: {
      blocks: grid.cells.map(reportOf),
      placements: drawn.flatMap(({ placements = [] }) =>
        placements.map((box) => ({ ...box, ...onCanvas(box) })),
      ),
    },
  };
}
