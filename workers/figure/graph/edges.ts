/** Routes a graph's edges, and draws them with their arrows and labels. */
import type { Item } from "../../../model/drawing.js";
import { valueAt } from "../../../model/figure/data.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import type { Point } from "../../../model/geometry.js";
import type { Placed } from "../../overlay/place.js";
import { distanceOf } from "../../overlay/points.js";
import { painted, strokeOf, through } from "../shapes.js";
import type { Text } from "../text.js";
import { inked, put } from "../text.js";
import type { Curve } from "./curves.js";
import { angleOf, bowed, curvePath, freest, headingAt, leaving, loop } from "./curves.js";
import { partOf, pointAt, toward, upright } from "./curves.js";
import type { Edge } from "./layout.js";

type Graph = PlotOf<"graphplot">;

export interface Node {
  at: Point;
  radius: number;
  /** The directions in which edges leave it. */
  taken: number[];
}

/** Each edge from rim to rim; undefined where a node is a gap. `unit` is the pt in a unit of data. */
export function routeEdges(plot: Graph, edges: Edge[], nodes: Node[], unit: number): (Curve | undefined)[] {
  const pairOf = ([a, b]: Edge): number => Math.min(a, b) * nodes.length + Math.max(a, b);
  const totals = new Map<number, number>();
  const orders = edges.map(
    (edge) => totals.set(pairOf(edge), (totals.get(pairOf(edge)) ?? 0) + 1).get(pairOf(edge))! - 1,
  );
  const firsts = new Map(edges.toReversed().map((edge) => [pairOf(edge), edge]));

  function link(edge: Edge, index: number): Curve {
    const [from, to] = [nodes[edge[0]]!, nodes[edge[1]]!];
    // Edges between the same two nodes fan out, the first to its own left.
    const place =
      ((totals.get(pairOf(edge))! - 1) / 2 - orders[index]!) *
      (firsts.get(pairOf(edge))![0] === edge[0] ? 1 : -1);
    const given = plot.curve_distance === undefined ? undefined : valueAt(plot.curve_distance, index) * unit;
    const curve = bowed(from.at, to.at, given ?? place * Math.min(30, 0.25 * distanceOf(from.at, to.at)));
    from.taken.push(angleOf(curve[0], curve[1]));
    to.taken.push(angleOf(curve[3], curve[2]));
    return curve;
  }

  function selfEdge({ at, radius, taken }: Node): Curve {
    const direction = freest(taken);
    taken.push(direction - 0.5, direction, direction + 0.5);
    return loop(at, direction, plot.selfedge_size ? plot.selfedge_size * unit : 1.6 * radius + 18);
  }

  // Loops come last, and take the room that the others leave.
  const whole = (edge: Edge): boolean => edge.every((node) => !Number.isNaN(nodes[node]!.at[0]));
  const links = edges.map((edge, index) =>
    whole(edge) && edge[0] !== edge[1] ? link(edge, index) : undefined,
  );
  return edges.map((edge, index) => {
    if (!whole(edge)) return undefined;
    const curve = links[index] ?? selfEdge(nodes[edge[0]]!);
    return partOf(
      curve,
      leaving(curve, 0, nodes[edge[0]]!.radius),
      leaving(curve, 1, nodes[edge[1]]!.radius),
    );
  });
}

export function drawEdge(plot: Graph, curve: Curve, index: number, color: string): Item[] {
  const { arrow_show: hasArrow, arrow_shift: shift } = plot;
  const size = valueAt(plot.arrow_size, index);
  const atEnd = hasArrow && (shift === "end" || shift === 1);
  const line = atEnd ? partOf(curve, 0, leaving(curve, 1, 0.7 * size)) : curve;
  const stroke = strokeOf(inked(color), valueAt(plot.edge_width, index), plot.edge_linestyle);
  const items = painted(curvePath(line), undefined, stroke);
  if (!hasArrow) return items;
  const heading = atEnd ? angleOf(line[3], curve[3]) : headingAt(curve, Number(shift));
  const tip = atEnd ? curve[3] : toward(pointAt(curve, Number(shift)), heading, size / 2);
  const back = (turn: number, length: number): Point => toward(tip, heading + Math.PI + turn, length * size);
  return [
    ...items,
    ...painted(`${through([tip, back(0.38, 1.08), back(0, 0.78), back(-0.38, 1.08)])}z`, inked(color)),
  ];
}

export function labelEdge(plot: Graph, curve: Curve, index: number, text: Text): Placed {
  const shift = valueAt(plot.elabels_shift, index);
  const heading = headingAt(curve, shift);
  const rotation = plot.elabels_rotation ?? upright(heading);
  const side = { left: 1, right: -1, center: 0 }[valueAt(plot.elabels_side, index)];
  // Seen from the edge, the label is as thick as its box when turned by the angle between them.
  const thickness = put(text, [0, 0], { rotation: rotation + heading }).box.height;
  const underArrow = plot.arrow_show && Math.abs(Number(plot.arrow_shift) - shift) < 0.25;
  const clear = Math.max(
    valueAt(plot.edge_width, index) / 2,
    underArrow ? 0.4 * valueAt(plot.arrow_size, index) : 0,
  );
  const distance = side * (clear + plot.elabels_distance + thickness / 2);
  return put(text, toward(pointAt(curve, shift), heading - Math.PI / 2, distance), { rotation });
}
