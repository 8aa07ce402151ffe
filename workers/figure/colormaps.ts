/** Colour maps as tables of packed colours. */
import { range } from "d3-array";
import * as chromatic from "d3-scale-chromatic";
import { channels, fromChannels, packColor, parseColor } from "../../model/color.js";
import type { Color } from "../../model/drawing.js";

export const STEPS = 256;

/** The maps that d3 lacks, by their colours at even steps. */
const STOPS: Record<string, string> = {
  grays: "000000 ffffff",
  binary: "ffffff 000000",
  hot: "0b0000 5d0000 b00000 ff0300 ff5a00 ffad00 ffff04 ffff82 ffffff",
  jet: "000080 0000ff 0080ff 00ffff 80ff80 ffff00 ff8000 ff0000 800000",
  coolwarm: "3b4cc0 6282ea 8db0fe b8d0f9 dddddd f5c4ad f49a7b de604d b40426",
  bwr: "0000ff ffffff ff0000",
  seismic: "00004d 0000ff ffffff ff0000 800000",
};

function between(stops: Color[]): (share: number) => Color {
  const parts = stops.map(channels);
  return (share) => {
    const at = share * (stops.length - 1);
    const index = Math.min(Math.floor(at), stops.length - 2);
    const mixed = parts[index]!.map(
      (from, channel) => from + (at - index) * (parts[index + 1]![channel]! - from),
    );
    return fromChannels(...(mixed as [number, number, number, number]));
  };
}

function named(name: string): (share: number) => Color {
  if (STOPS[name]) return between(STOPS[name].split(" ").map((hex) => `#${hex}`));
  const own = name === "cubehelix" ? "CubehelixDefault" : name[0]!.toUpperCase() + name.slice(1);
  const interpolate = { ...chromatic }[`interpolate${own}` as "interpolateViridis"];
  return (share) => parseColor(interpolate(share))!;
}

const tables = new Map<string, Uint32Array>();

/** `STEPS` colours from the map's start to its end. */
export function colorTable(colormap: string | Color[]): Uint32Array {
  const sample = (colorAt: (share: number) => Color): Uint32Array =>
    Uint32Array.from(range(STEPS), (step) => packColor(colorAt(step / (STEPS - 1))));
  if (Array.isArray(colormap)) return sample(between(colormap));
  if (colormap.endsWith("_r")) return colorTable(colormap.slice(0, -2)).toReversed();
  if (!tables.has(colormap)) tables.set(colormap, sample(named(colormap)));
  return tables.get(colormap)!;
}
