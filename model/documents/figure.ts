import { Type } from "@sinclair/typebox";
import { channels } from "../color.js";
import type { Color } from "../drawing.js";
import type { TexEngine } from "../engines.js";
import { TEX_ENGINES } from "../engines.js";
import type { Grid } from "../figure/blocks/index.js";
import { Blocks, normaliseBlocks } from "../figure/blocks/index.js";
import { AxisName } from "../figure/blocks/legend.js";
import { GRID_FIELDS } from "../figure/grid.js";
import { checkFigureSize } from "../figure/limits.js";
import type { Theme } from "../figure/part.js";
import { settle, synonym } from "../figure/part.js";
import type { Sides } from "../figure/sizes.js";
import { Padding, sidesOf } from "../figure/sizes.js";
import { conform, invalid } from "../schema/conform.js";
import type { DocumentInput, Normal } from "../schema/fields.js";
import { CssColor, fields, FontSize, oneOf, optional, typeName, withDefault } from "../schema/fields.js";
import { readPreamble, readTemplate } from "./contents.js";
import type { Context, Kind } from "./kind.js";
import { checkLabelCount } from "./placed-label.js";

const Side = Type.Number({ minimum: 1, maximum: 100_000 });
const Size = Type.Tuple([Side, Side]);
const Group = Type.Array(AxisName);
const Links = Type.Union([Type.Boolean(), Group, Type.Array(Group)]);

const LETTERING_FIELDS = {
  language: optional(oneOf(["tex", "typst"]), "What bare strings and ticks are written in. TeX by default."),
  engine: optional(oneOf(["auto", ...TEX_ENGINES, "typst"]), "The engine for bare strings and ticks."),
  template: optional(Type.String(), "For bare strings and ticks: a reusable preamble's name, or its text."),
  preamble: withDefault(Type.String(), "", "For bare strings and ticks: added to the default preamble."),
};

export const FigureSchema = fields({
  type: typeName("Figure"),
  blocks: withDefault(Blocks, [], "The blocks, in paint order."),
  size: withDefault(Size, [600, 450], "Width and height in pt."),
  resolution: synonym(Size, "size"),
  figure_padding: withDefault(Padding, 16, "One number, or left, right, bottom, top."),
  padding: synonym(Padding, "figure_padding"),
  ...GRID_FIELDS,
  fontsize: withDefault(FontSize, 14, "The size of text."),
  textcolor: withDefault(CssColor, "black", "The colour of text, spines and ticks."),
  backgroundcolor: withDefault(CssColor, "white", "The colour behind everything."),
  ...LETTERING_FIELDS,
  linkxaxes: withDefault(Links, [], "Axes that share x limits: true for all, a list, or several lists."),
  linkyaxes: withDefault(Links, [], "The same, for y."),
  linkaxes: withDefault(Links, [], "The same, for both."),
});

/** How a figure's bare strings and ticks are typeset. */
export interface Lettering {
  language: "tex" | "typst";
  engine: TexEngine | "auto" | "typst";
  template: string;
  preamble: string;
}

/** All axes, or groups of them. */
export type Links = true | AxisName[][];

export interface Figure extends Grid, Lettering, Record<"linkxaxes" | "linkyaxes" | "linkaxes", Links> {
  type: "Figure";
  size: [number, number];
  figure_padding: Sides;
  fontsize: number;
  textcolor: Color;
  backgroundcolor: Color;
}

/** What a bare string is short for in a figure. */
export function figureLabel(
  { language, engine, template, preamble }: Lettering,
  contents: string,
): DocumentInput {
  return language === "typst"
    ? { type: "TypstDocument", contents, template, preamble }
    : { type: "TEXDocument", contents, escape: true, engine, template, preamble };
}

/** Typst's own text font does not match its math, which ticks are set in. */
const ONE_FONT = '#set text(font: "New Computer Modern")';

function readLettering(input: Record<string, unknown>, context: Context): Lettering {
  const given = Object.fromEntries(Object.keys(LETTERING_FIELDS).map((name) => [name, input[name]]));
  const { engine = "auto", template, preamble, ...rest } = conform(fields(LETTERING_FIELDS), given, context);
  const { language = engine === "typst" ? "typst" : "tex" } = rest;
  if (engine !== "auto" && (engine === "typst") !== (language === "typst"))
    throw invalid(`${context.pointer}/engine`, `is ${engine}, which does not read ${language}.`);
  return {
    language,
    engine: language === "typst" ? "typst" : engine,
    template:
      readTemplate(template, language, context) ||
      (language === "typst" && template === undefined ? ONE_FONT : ""),
    preamble: readPreamble(preamble, "preamble", context),
  };
}

/** The context that reads the figure's labels, and stops at the first one past the limit. */
function labelContext(lettering: Lettering, outer: Context): Context {
  const context = outer.withLabels((text) => figureLabel(lettering, text));
  const seen = new Set<string>();
  return {
    ...context,
    document(input, pointer) {
      checkLabelCount(seen.add(pointer).size, context.environment.limits.labels, pointer);
      return context.document(input, pointer);
    },
  };
}

function themeOf({ fontsize, textcolor }: Normal<typeof FigureSchema>, { language }: Lettering): Theme {
  const [red, green, blue] = channels(textcolor);
  // Light text would be lost on a white panel.
  const light = 0.3 * red + 0.6 * green + 0.1 * blue > 0.7;
  return { fontsize, textcolor, language, panelcolor: light ? "#00000000" : "#ffffff" };
}

function normaliseLinks(links: Normal<typeof Links>): Links {
  if (typeof links === "boolean") return links || [];
  return links.length === 0 || Array.isArray(links[0]) ? (links as AxisName[][]) : [links as AxisName[]];
}

export const figureKind: Kind<Figure> = {
  schema: FigureSchema,
  normalise(input, outer) {
    const { pointer, environment } = outer;
    checkFigureSize(input, environment.limits, pointer);
    const lettering = readLettering(input, outer);
    const context = labelContext(lettering, outer);
    const conformed = conform(FigureSchema, input, context);
    const theme = themeOf(conformed, lettering);
    const given = settle(FigureSchema, conformed, theme);
    const formats: string[] = [];
    const grid = normaliseBlocks(given, { pointer, theme, context, formats });
    // Ticks are made later, so a sample of one settles their engine now.
    const tick = outer.document(figureLabel(lettering, `$0$${[...new Set(formats)].join("")}`), pointer);
    return {
      ...given,
      ...grid,
      ...lettering,
      ...("engine" in tick && { engine: tick.engine as TexEngine }),
      figure_padding: sidesOf(given.figure_padding),
      linkxaxes: normaliseLinks(given.linkxaxes),
      linkyaxes: normaliseLinks(given.linkyaxes),
      linkaxes: normaliseLinks(given.linkaxes),
    };
  },
};
