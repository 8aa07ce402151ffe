import { range } from "d3-array";
import type { Item } from "../../../model/drawing.js";
import { valueAt } from "../../../model/figure/data.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import { fractionOf } from "../../../model/figure/sizes.js";
import { grow } from "../../../model/geometry.js";
import { warning } from "../../../model/problem.js";
import type { Placed } from "../../overlay/place.js";
import { pointBox } from "../../overlay/points.js";
import { paintAt, paintsOf } from "../colors.js";
import type { Curve } from "../graph/curves.js";
import { freest, pointAt, toward } from "../graph/curves.js";
import type { Node } from "../graph/edges.js";
import { drawEdge, labelEdge, routeEdges } from "../graph/edges.js";
import type { Edge } from "../graph/layout.js";
import { circular, spring } from "../graph/layout.js";
import { CIRCLE, stampsOf, symbolMakers } from "../markers.js";
import { outlineStroke } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { Text } from "../text.js";
import { itemsOf, put } from "../text.js";
import type { View } from "../view.js";
import type { Positions } from "./points.js";
import { extentsOf, onPage, pointsOf } from "./points.js";
import { markerSwatch } from "./swatches.js";

type Graph = PlotOf<"graphplot">;

const NODE_SIZE = 12;

function placesOf(plot: Graph, edges: Edge[], stage: PlotStage): Positions {
  const { layout, nodes, seed } = plot;
  if (plot.y ?? plot.positions) {
    if (Array.isArray(layout)) {
      const where = { pointer: `${stage.pointer}/layout`, hint: "Give the places only once." };
      stage.warnings.push(warning("The graph has points, so the places in `layout` are not used.", where));
    }
    return pointsOf(plot, stage);
  }
  if (Array.isArray(layout)) return pointsOf({ positions: layout }, stage, "layout");
  const places = layout === "spring" ? spring(nodes, edges, seed) : circular(nodes);
  return { x: Float64Array.from(places, ([x]) => x), y: Float64Array.from(places, ([, y]) => y) };
}

function textsOf(
  plot: Graph,
  name: "nlabels" | "ilabels" | "elabels",
  { labels, pointer }: PlotStage,
): (Text | undefined)[] {
  const look = { size: plot[`${name}_fontsize`], color: plot[`${name}_color`] };
  return (plot[name] ?? []).map((label, index) =>
    label ? { ...look, drawing: labels.want(label, `${pointer}/${name}/${index}`) } : undefined,
  );
}

/** The `markersize` of a circle that holds a label. */
function sizeToHold(text: Text): number {
  const { width, height } = put(text, [0, 0]).box;
  return (Math.max(Math.hypot(width, height), 1.2 * text.size!) + 0.3 * text.size!) / CIRCLE;
}

function labelNode({ nlabels_align: align, nlabels_distance }: Graph, node: Node, text: Text): Placed {
  const distance = node.radius + nlabels_distance;
  if (align) {
    const [across, up] = align.map((each) => 0.5 - fractionOf(each === "baseline" ? 0 : each)) as [
      number,
      number,
    ];
    return put(text, toward(node.at, Math.atan2(-up, across), across || up ? distance : 0), { align });
  }
  const angle = freest(node.taken);
  const { width, height } = put(text, [0, 0]).box;
  const half = (width * Math.abs(Math.cos(angle)) + height * Math.abs(Math.sin(angle))) / 2;
  return put(text, toward(node.at, angle, distance + half));
}

export function graphplot(plot: Graph, stage: PlotStage): Plotted {
  const { pointer } = stage;
  const edges = plot.edges.map(([from, to]): Edge => [from - 1, to - 1]);
  const places = placesOf(plot, edges, stage);
  const [beside, inside, along] = (["nlabels", "ilabels", "elabels"] as const).map((name) =>
    textsOf(plot, name, stage),
  );
  const paints = paintsOf(plot.node_color, plot, `${pointer}/node_color`);
  const edgePaints = paintsOf(plot.edge_color, plot, `${pointer}/edge_color`);
  const stroke = outlineStroke({
    strokecolor: plot.node_strokecolor,
    strokewidth: plot.node_strokewidth,
    alpha: plot.alpha,
  });
  const makerAt = symbolMakers(plot.node_marker, stroke, { ...stage, pointer: `${pointer}/node_marker` });

  function arrange(view: View): {
    nodes: Node[];
    size: number[];
    curves: (Curve | undefined)[];
    labels: Placed[];
  } {
    const { x, y } = onPage(places, view);
    const size = range(plot.nodes).map((index) => {
      const text = inside![index];
      return Math.max(valueAt(plot.node_size ?? NODE_SIZE, index), text ? sizeToHold(text) : 0);
    });
    const nodes = size.map((own, index): Node => {
      const { width, height } = makerAt(index)(own).bounds;
      return { at: [x[index]!, y[index]!], radius: Math.min(width, height) / 2, taken: [] };
    });
    const unit = Math.sqrt(Math.abs((view.x(1) - view.x(0)) * (view.y(1) - view.y(0))));
    const curves = routeEdges(plot, edges, nodes, unit);
    const labels = [
      ...nodes.flatMap((node, index) => {
        const [outer, inner] = Number.isNaN(node.at[0]) ? [] : [beside![index], inside![index]];
        return [outer && labelNode(plot, node, outer), inner && put(inner, node.at)];
      }),
      ...curves.map((curve, index) => curve && along![index] && labelEdge(plot, curve, index, along![index])),
    ];
    return { nodes, size, curves, labels: labels.filter((label) => label !== undefined) };
  }

  return {
    extent: extentsOf(places),
    colors: paints.scale ?? edgePaints.scale,
    swatch: (box) => markerSwatch(box, { makerAt, paints, stroke, size: NODE_SIZE }),
    reach(view) {
      const { nodes, curves, labels } = arrange(view);
      const bends = curves.flatMap((curve) =>
        curve ? [0.3, 0.5, 0.7].map((share) => grow(pointBox(pointAt(curve, share)), 3)) : [],
      );
      const discs = nodes
        .filter(({ at }) => !Number.isNaN(at[0]))
        .map(({ at, radius }) => grow(pointBox(at), radius));
      return [...discs, ...bends, ...labels.map(({ box }) => box)];
    },
    draw(view): Item[] {
      const { size, curves, labels } = arrange(view);
      return [
        ...curves.flatMap((curve, index) =>
          curve ? drawEdge(plot, curve, index, paintAt(edgePaints, index)) : [],
        ),
        ...stampsOf({ ...onPage(places, view), makerAt, paints, stroke, size }, view.box),
        ...itemsOf(labels),
      ];
    },
  };
}
