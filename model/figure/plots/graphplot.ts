import { Type } from "@sinclair/typebox";
import { Align } from "../../documents/label-attributes.js";
import { Angle, AnyDocument, CssColor, fields, Fraction, oneOf, oneOrEach } from "../../schema/fields.js";
import { optional, Pair, Positive, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, Colors, normaliseColors, withMapping } from "../colors.js";
import type { Counted } from "../data.js";
import { checkAll, normaliseIndices } from "../data.js";
import { checkMarkers, Markers } from "../markers.js";
import { inkColor, textSize } from "../part.js";
import { Length, Shift } from "../sizes.js";
import { countPoints, LineStyle, PLOT_FIELDS, plotKind, XY_FIELDS } from "./common.js";

const MOST_NODES = 100_000;
const Node = Type.Integer({ minimum: 0, maximum: MOST_NODES });
const Labels = Type.Array(Type.Union([AnyDocument, Type.Null()]));

const schema = fields({
  type: typeName("graphplot"),
  edges: withDefault(Type.Array(Type.Tuple([Node, Node])), [], "Pairs of nodes, counted from 1."),
  nodes: optional(Node, "How many there are, if nothing else says."),
  directed: withDefault(Type.Boolean(), false, "Whether edges have arrows by default."),
  layout: withDefault(
    Type.Union([oneOf(["spring", "circular", "shell"]), Type.Array(Pair)]),
    "spring",
    "How the nodes are arranged, or their places.",
  ),
  ...XY_FIELDS,
  seed: withDefault(Type.Integer(), 1, "Of the spring layout."),
  node_color: optional(Colors, "Black, or light grey with `ilabels`."),
  node_size: optional(oneOrEach(Length), "In pt: 12, or what holds the node's `ilabels`."),
  node_marker: withDefault(Markers, "circle", "As a scatter's `marker`."),
  node_strokewidth: optional(Length, "0, or 1 with `ilabels`."),
  node_strokecolor: inkColor("the nodes' outlines"),
  edge_color: optional(Colors, "By default the figure's `textcolor`."),
  edge_width: withDefault(oneOrEach(Length), 1.5, "The width of edges."),
  edge_linestyle: withDefault(LineStyle, "solid", "The style of edges."),
  arrow_show: optional(Type.Boolean(), "Whether edges have arrows."),
  arrow_size: withDefault(oneOrEach(Length), 9, "The length of arrowheads."),
  arrow_shift: withDefault(Type.Union([Fraction, oneOf(["end"])]), 0.5, "Where on its edge an arrowhead is."),
  curve_distance: optional(
    oneOrEach(Type.Number()),
    "How far edges bow, in data. By default double edges do.",
  ),
  selfedge_size: optional(Positive, "How far loops reach, in data."),
  nlabels: optional(Labels, "A label beside each node."),
  nlabels_align: optional(Align, "By default each label is on its node's freest side."),
  nlabels_distance: withDefault(Shift, 3, "From the node's rim to its label."),
  nlabels_fontsize: textSize("`nlabels`"),
  nlabels_color: inkColor("`nlabels`"),
  ilabels: optional(Labels, "A label inside each node."),
  ilabels_fontsize: textSize("`ilabels`"),
  ilabels_color: withDefault(CssColor, "black", "The colour of `ilabels`."),
  elabels: optional(Labels, "A label along each edge."),
  elabels_shift: withDefault(oneOrEach(Fraction), 0.5, "Where on its edge a label is."),
  elabels_side: withDefault(oneOrEach(oneOf(["left", "right", "center"])), "left", "Seen along the edge."),
  elabels_distance: withDefault(Shift, 3, "From the edge to its label."),
  elabels_rotation: optional(Angle, "By default labels turn with their edge, and stay upright."),
  elabels_fontsize: textSize("`elabels`"),
  elabels_color: inkColor("`elabels`"),
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const graphplot = plotKind(schema, (given, { pointer, theme }) => {
  const { layout, ilabels, nlabels } = given;
  const placed = (given.x ?? given.y ?? given.positions) && countPoints(given, pointer)[0];
  const stated = given.nodes ?? placed ?? (Array.isArray(layout) ? layout : (ilabels ?? nlabels))?.length;
  const edges = normaliseIndices(given.edges, [stated ?? Infinity, "nodes"], `${pointer}/edges`);
  const nodes = stated ?? edges.reduce((most, edge) => Math.max(most, ...edge), 0);
  const eachNode: Counted = [nodes, "nodes"];
  const eachEdge: Counted = [edges.length, "edges"];
  checkAll(
    given,
    ["layout", "y", "positions", "node_size", "node_marker", "nlabels", "ilabels"],
    eachNode,
    pointer,
  );
  checkAll(
    given,
    ["edge_width", "arrow_size", "curve_distance", "elabels", "elabels_shift", "elabels_side"],
    eachEdge,
    pointer,
  );
  checkMarkers(given.node_marker, `${pointer}/node_marker`);
  const { node_color = ilabels ? "#cccccc" : theme.textcolor, edge_color = theme.textcolor } = given;
  return {
    ...withMapping(given, pointer),
    nodes,
    edges,
    arrow_show: given.arrow_show ?? given.directed,
    node_strokewidth: given.node_strokewidth ?? (ilabels ? 1 : 0),
    node_color: normaliseColors(node_color, eachNode, `${pointer}/node_color`),
    edge_color: normaliseColors(edge_color, eachEdge, `${pointer}/edge_color`),
  };
});
