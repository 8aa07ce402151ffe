import { Type } from "@sinclair/typebox";
import { BLACK } from "../drawing.js";
import { conform, invalid } from "../schema/conform.js";
import type { Nested, Normal } from "../schema/fields.js";
import { AnyDocument, described, fields, oneOf, optional, typeName, withDefault } from "../schema/fields.js";
import type { Kind } from "./kind.js";
import { OnError, PAGE_ATTRIBUTE, Space } from "./label-attributes.js";
import { claimedCount } from "./label-columns.js";
import type { OverlayAxis } from "./overlay-axis.js";
import { AxisSchema, normaliseAxis } from "./overlay-axis.js";
import type { SpaceName } from "./placed-label.js";
import { checkLabelCount, normaliseLabel, PLACED_LABEL_FIELDS } from "./placed-label.js";
import { normaliseReplacing, REPLACE_TEXT_FIELDS, withOwnSetup } from "./replace-text.js";

const LabelSchema = fields({
  type: optional(oneOf(["teximg"]), "Means nothing here; it lets an Axis's plot serve as a label."),
  ...PLACED_LABEL_FIELDS,
  ...PAGE_ATTRIBUTE,
});

export const OverlaySchema = fields({
  type: typeName("Overlay"),
  base: described(AnyDocument, "The figure."),
  labels: withDefault(Type.Array(LabelSchema), [], "The labels, in paint order."),
  axis: optional(AxisSchema, "Ties `data` positions to the base."),
  ...REPLACE_TEXT_FIELDS,
  grid: withDefault(
    Type.Union([Type.Boolean(), Space]),
    false,
    "Draws a numbered grid for finding positions: in the default space, or in the one named.",
  ),
  overflow: withDefault(oneOf(["grow", "clip"]), "grow", "What becomes of a label that sticks out."),
  on_error: withDefault(OnError, "error", "What becomes of a label that fails."),
});

type Given = Normal<typeof OverlaySchema>;
type Label = Given["labels"][number];

export type Overlay = Omit<Given, "axis" | "grid"> & { axis?: OverlayAxis; grid: SpaceName | false };

function defaultSpace({ axis }: Given): SpaceName {
  return axis ? "data" : "image";
}

function checkSpace(space: unknown, { axis }: Given, pointer: string): void {
  if (axis || ![space].flat().includes("data")) return;
  throw invalid(pointer, 'is "data", but the overlay has no axis.', "Add `axis`, or use another space.");
}

/** The page that a base stands for, where that is known before it is compiled. */
function ownPage(base: Nested): unknown {
  if (!("type" in base) || base.type === "Overlay") return undefined;
  return "page" in base ? base.page : 0;
}

function normaliseOverlayLabel(given: Label, overlay: Given, pointer: string): Label {
  const label = normaliseLabel(given, pointer);
  delete label.type;
  label.space ??= defaultSpace(overlay);
  checkSpace(label.space, overlay, `${pointer}/space`);
  checkSpace(label.markerspace, overlay, `${pointer}/markerspace`);
  // Black is the default ink, which a request for the picture may still recolour.
  if (label.color === BLACK) delete label.color;
  if (label.on_error === overlay.on_error) delete label.on_error;
  if (label.page === ownPage(overlay.base)) delete label.page;
  return label;
}

export const overlayKind: Kind<Overlay> = {
  schema: OverlaySchema,
  normalise(input, context) {
    const { pointer, environment } = context;
    const claimed: unknown[] = Array.isArray(input.labels) ? input.labels : [];
    const count = claimed.reduce((sum: number, label) => sum + Math.max(1, claimedCount(label)), 0);
    checkLabelCount(count, environment.limits.labels, `${pointer}/labels`);
    const overlay = normaliseReplacing(conform(OverlaySchema, input, withOwnSetup(input, context)), context);
    const { axis, grid, labels, ...rest } = overlay;
    checkSpace(grid, overlay, `${pointer}/grid`);
    return {
      ...rest,
      ...(axis && { axis: normaliseAxis(axis, `${pointer}/axis`) }),
      grid: grid === true ? defaultSpace(overlay) : grid,
      labels: labels.map((label, index) =>
        normaliseOverlayLabel(label, overlay, `${pointer}/labels/${index}`),
      ),
    };
  },
};
