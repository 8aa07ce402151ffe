import type { Color } from "../../model/drawing.js";

/** What is made of a shared file or symbol, once for each ink that it is drawn in. */
export class PerInk<Made> {
  private readonly made = new Map<object, Map<Color, Promise<Made>>>();

  once(thing: object, ink: Color, make: () => Promise<Made>): Promise<Made> {
    const inks = this.made.get(thing) ?? new Map<Color, Promise<Made>>();
    if (!inks.has(ink)) this.made.set(thing, inks.set(ink, make()));
    return inks.get(ink)!;
  }
}
