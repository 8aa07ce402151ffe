import svgpath from "svgpath";

/** A move, a line or a cubic curve with its absolute coordinates, or the end of a contour. */
export type Curve =
  ["M" | "L", number, number] | ["C", number, number, number, number, number, number] | ["Z"];

/** SVG path data in the few commands that PDF and fonts have. */
export function curvesOf(d: string): Curve[] {
  const curves: Curve[] = [];
  svgpath(d)
    .abs()
    .unarc()
    .unshort()
    .iterate((segment, _, x, y) => {
      if (segment[0] === "H") curves.push(["L", segment[1], y]);
      else if (segment[0] === "V") curves.push(["L", x, segment[1]]);
      else if (segment[0] === "Q") {
        const [, cx, cy, toX, toY] = segment;
        curves.push([
          "C",
          (x + 2 * cx) / 3,
          (y + 2 * cy) / 3,
          (toX + 2 * cx) / 3,
          (toY + 2 * cy) / 3,
          toX,
          toY,
        ]);
      } else curves.push(segment as Curve);
    });
  return curves;
}
