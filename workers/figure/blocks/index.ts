/** The table from a block's type to what draws it. A GridLayout draws nothing. */
import type { Leaf } from "../../../model/figure/blocks/index.js";
import type { Panel } from "../panels.js";
import type { Prepared, Stage } from "../stage.js";
import { axis } from "./axis.js";
import { colorbar } from "./colorbar.js";
import { legend } from "./legend.js";
import { ltex } from "./ltex.js";

type Preparer<B> = (block: B, stage: Stage, panels: Panel[]) => Prepared;

const BLOCKS: { [Name in Leaf["type"]]: Preparer<Extract<Leaf, { type: Name }>> } = {
  LTeX: ltex,
  Axis: axis,
  Legend: legend,
  Colorbar: colorbar,
};

export const prepareBlock: Preparer<Leaf> = (block, stage, panels) =>
  (BLOCKS[block.type] as Preparer<Leaf>)(block, stage, panels);
