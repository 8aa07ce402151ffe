import { Type } from "@sinclair/typebox";
import { BLACK } from "../drawing.js";
import { SCALE_NAMES, SCALES } from "../scales.js";
import type { Scale } from "../scales.js";
import { conform, invalid } from "../schema/conform.js";
import type { Normal } from "../schema/fields.js";
import {
  AnyDocument,
  described,
  fields,
  oneOf,
  optional,
  Positive,
  typeName,
  withDefault,
} from "../schema/fields.js";
import type { Kind } from "./kind.js";
import type { PlacedLabel } from "./placed-label.js";
import { checkLabelCount, labelCount, normaliseLabel, PlacedLabelSchema } from "./placed-label.js";
import { normaliseReplacing, REPLACE_TEXT_FIELDS, withOwnSetup } from "./replace-text.js";

const AxisSchema = fields({
  rect: Type.Tuple([Type.Number(), Type.Number(), Positive, Positive], {
    description: "The plotting area: left, top, width and height in `image` units.",
  }),
  limits: Type.Tuple([Type.Number(), Type.Number(), Type.Number(), Type.Number()], {
    description: "The data at its edges: x from, x to, y from, y to.",
  }),
  xscale: withDefault(oneOf(SCALE_NAMES), "identity", "The scale of x."),
  yscale: withDefault(oneOf(SCALE_NAMES), "identity", "The scale of y."),
});

export const OverlaySchema = fields({
  type: typeName("Overlay"),
  base: described(AnyDocument, "The figure."),
  labels: withDefault(Type.Array(PlacedLabelSchema), [], "The labels, in paint order."),
  axis: optional(AxisSchema, "Ties `data` positions to the base."),
  ...REPLACE_TEXT_FIELDS,
  overflow: withDefault(oneOf(["grow", "clip"]), "grow", "What becomes of a label that sticks out."),
  on_error: withDefault(
    oneOf(["error", "keep", "skip", "placeholder"]),
    "error",
    "What becomes of a label that fails.",
  ),
});

export type Overlay = Normal<typeof OverlaySchema>;
export type OverlayAxis = Normal<typeof AxisSchema>;

function checkAxis({ limits, xscale, yscale }: OverlayAxis, pointer: string): void {
  limits.forEach((limit, index) => {
    const name = index < 2 ? xscale : yscale;
    const scale: Scale = SCALES[name];
    if (!Number.isFinite(scale.forward(limit))) {
      throw invalid(
        `${pointer}/limits/${index}`,
        `must be ${scale.domain} on a ${name} scale, not ${limit}.`,
      );
    }
    if (index % 2 === 1 && limit === limits[index - 1]) {
      throw invalid(`${pointer}/limits/${index}`, "must differ from the limit before it.");
    }
  });
}

function normaliseOverlayLabel(given: PlacedLabel, hasAxis: boolean, pointer: string): PlacedLabel {
  const { space = hasAxis ? "data" : "image", color = BLACK, ...label } = normaliseLabel(given, pointer);
  if (!hasAxis && [space].flat().includes("data")) {
    throw invalid(
      `${pointer}/space`,
      'is "data", but the overlay has no axis.',
      "Add `axis`, or use another space.",
    );
  }
  // Black is the default ink, which a request for the picture may still recolour.
  return { ...label, space, ...(color === BLACK ? {} : { color }) };
}

export const overlayKind: Kind<Overlay> = {
  schema: OverlaySchema,
  normalise(input, context) {
    const { pointer, environment } = context;
    const limit = environment.limits.labels;
    if (Array.isArray(input.labels)) checkLabelCount(input.labels.length, limit, `${pointer}/labels`);
    const overlay = normaliseReplacing(conform(OverlaySchema, input, withOwnSetup(input, context)), context);
    const count = overlay.labels.reduce((sum, label) => sum + labelCount(label), 0);
    checkLabelCount(count, limit, `${pointer}/labels`);
    if (overlay.axis) checkAxis(overlay.axis, `${pointer}/axis`);
    const labels = overlay.labels.map((label, index) =>
      normaliseOverlayLabel(label, overlay.axis !== undefined, `${pointer}/labels/${index}`),
    );
    return { ...overlay, labels };
  },
};
