import { fromChannels } from "../../../../model/color.js";
import type { Paint } from "../../../../model/drawing.js";
import { INK, inkOrColor } from "../../../../model/drawing.js";

/**
 * How PDF viewers show each mix of full process inks, indexed by cyan, magenta, yellow and black as
 * bits from the highest. Other mixes lie between them.
 */
const PROCESS_INKS =
  "ffffff 231f20 fff200 1c1a00 ec008c 240000 ed1c24 220000 00adef 000f24 00a650 001300 2e3192 000002 363639 000000"
    .split(" ")
    .map((hex) => [...Buffer.from(hex, "hex")].map((byte) => byte / 255));

function fromCmyk(amounts: number[]): Paint {
  const weight = (corner: number): number =>
    amounts.reduce((product, amount, ink) => product * (corner & (8 >> ink) ? amount : 1 - amount), 1);
  const channel = (index: number): number =>
    PROCESS_INKS.reduce((sum, rgb, corner) => sum + weight(corner) * rgb[index]!, 0);
  return fromChannels(channel(0), channel(1), channel(2));
}

/** The paint of a colour special, such as "rgb 1 0 0"; undefined for a model that only a driver knows. */
export function paintOf(specification: string): Paint | undefined {
  if (specification === "Black") return INK;
  const [model, ...words] = specification.split(/\s+/);
  const values = words.map(Number);
  const [a = 0, b = 0, c = 0] = values;
  if (!values.every(Number.isFinite)) return undefined;
  if (model === "gray" && values.length === 1) return inkOrColor(fromChannels(a, a, a));
  if (model === "rgb" && values.length === 3) return fromChannels(a, b, c);
  return model === "cmyk" && values.length === 4 ? fromCmyk(values) : undefined;
}
