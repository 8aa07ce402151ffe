/** The attributes of a placed label. Each may be given once, or once for each of `positions`. */
import { Type } from "@sinclair/typebox";
import type { Normal } from "../schema/fields.js";
import { Angle, AnyDocument, CssColor, FontSize, Fraction, oneOf, oneOrEach } from "../schema/fields.js";
import { optional, Pair, Positive, withDefault } from "../schema/fields.js";

export const Align = Type.Tuple([
  Type.Union([oneOf(["left", "center", "right"]), Type.Number()]),
  Type.Union([oneOf(["bottom", "baseline", "center", "top"]), Type.Number()]),
]);

export const Space = oneOf(["image", "relative", "pixel", "data"]);
export const OnError = oneOf(["error", "keep", "skip", "placeholder"]);
export type OnError = Normal<typeof OnError>;

const Flag = oneOrEach(Type.Boolean());
const Amount = oneOrEach(Type.Number());
const Length = Type.Number({ minimum: 0, maximum: 1000 });

const BASICS = {
  tex: oneOrEach(AnyDocument),
  space: optional(oneOrEach(Space), "What `position` is in. `data` where there is an axis, else `image`."),
  align: withDefault(
    oneOrEach(Align),
    ["center", "center"],
    "The point of the label that sits on `position`.",
  ),
  offset: withDefault(oneOrEach(Pair), [0, 0], "A shift in pt, rightwards and upwards."),
  xoffset: withDefault(Amount, 0, "Added to the position's x, in the units of `space`."),
  yoffset: withDefault(Amount, 0, "Added to the position's y, in the units of `space`."),
  rotation: withDefault(oneOrEach(Angle), 0, "Counter-clockwise, about the aligned point."),
  color: optional(oneOrEach(CssColor), "Replaces the default black ink."),
  opacity: withDefault(oneOrEach(Fraction), 1, "Of the label and its marks as a whole."),
  visible: withDefault(Flag, true, "Whether it is drawn."),
  on_error: optional(oneOrEach(OnError), "What becomes of it if it fails. By default the figure's."),
};

const SIZE = {
  scale: withDefault(oneOrEach(Positive), 1, "Enlarges the label."),
  fontsize: optional(oneOrEach(FontSize), "The size of its text. By default the document's own: 12."),
  width: optional(oneOrEach(Positive), "Scales the label to this width, in `markerspace`."),
  height: optional(oneOrEach(Positive), "Scales the label to this height, in `markerspace`."),
  markerspace: withDefault(oneOrEach(Space), "pixel", "What `width` and `height` are in; `pixel` is pt."),
  aspect: withDefault(
    oneOrEach(oneOf(["preserve", "stretch"])),
    "preserve",
    "Whether the label fits inside `width` and `height`, or fills them.",
  ),
  mirror: withDefault(Flag, false, "Flips the label left to right, before it turns."),
};

const AVOIDANCE = {
  placement: withDefault(
    oneOrEach(oneOf(["fixed", "auto"])),
    "fixed",
    "With `auto` the label finds a free place near its position.",
  ),
  priority: withDefault(Amount, 0, "Labels of higher priority choose their places first."),
  avoid_ink: withDefault(Flag, true, "Whether a label that places itself keeps off the figure's ink."),
};

const LINE = {
  target: optional(oneOrEach(Pair), "Draws a line from the label to this point, in `space`."),
  leader: optional(
    Flag,
    "Draws a line to `position`. By default where the label has an `arrow`, or placed itself far away.",
  ),
  arrow: withDefault(Flag, false, "Ends the line with an arrowhead."),
  curvature: withDefault(
    oneOrEach(Type.Number({ minimum: -2, maximum: 2 })),
    0,
    "How far the line bows to its left, as a share of its length.",
  ),
  shrink: withDefault(oneOrEach(Length), 0, "The line stops this many pt short of its point."),
  linecolor: optional(oneOrEach(CssColor), "The colour of the line. By default the label's."),
  linewidth: withDefault(oneOrEach(Length), 0.6, "The width of the line in pt."),
  linestyle: withDefault(oneOrEach(oneOf(["solid", "dash", "dot"])), "solid", "The pattern of the line."),
};

const BACKING = {
  background_color: optional(oneOrEach(CssColor), "Fills a box behind the label."),
  strokecolor: optional(oneOrEach(CssColor), "The colour of the box's border. By default the label's."),
  strokewidth: optional(oneOrEach(Length), "The width of the border in pt: 1 with `strokecolor`, else 0."),
  padding: withDefault(oneOrEach(Length), 3, "From the label to its box, in pt."),
  cornerradius: withDefault(oneOrEach(Length), 0, "Rounds the box's corners, in pt."),
  halo: withDefault(
    oneOrEach(Type.Union([Length, Type.Boolean()])),
    0,
    "The width in pt of a rim round the label's ink and its line; true is 2.",
  ),
  halo_color: withDefault(oneOrEach(CssColor), "white", "The colour of the halo."),
};

export const ATTRIBUTES = { ...BASICS, ...SIZE, ...AVOIDANCE, ...LINE, ...BACKING };

/** Only an Overlay has pages. */
export const PAGE_ATTRIBUTE = {
  page: optional(
    oneOrEach(Type.Integer({ minimum: 0 })),
    "The page of the base that it goes on, from 0. By default the base's own.",
  ),
};

/** Attributes whose single value is itself an array. */
export const PAIRS = ["align", "offset", "target"] as const;

export function isAttribute(name: string): boolean {
  return Object.hasOwn(ATTRIBUTES, name) || Object.hasOwn(PAGE_ATTRIBUTE, name);
}
