/** Numbers, attributes and elements, as short as SVG allows. */
import type { Box, Matrix } from "../../../model/geometry.js";
import { round } from "../../../model/geometry.js";

export type Attributes = Record<string, string | number | undefined | false>;

export function numeral(value: number, decimals = 3): string {
  const text = String(round(value, decimals));
  if (text.startsWith("0.")) return text.slice(1);
  return text.startsWith("-0.") ? `-${text.slice(2)}` : text;
}

/** Attributes that are undefined or false are left out. */
export function attributes(values: Attributes): string {
  let text = "";
  for (const name in values) {
    const value = values[name];
    if (value !== undefined && value !== false)
      text += ` ${name}="${typeof value === "number" ? numeral(value) : value}"`;
  }
  return text;
}

export function element(name: string, values: Attributes, children = ""): string {
  return `<${name}${attributes(values)}${children ? `>${children}</${name}>` : "/>"}`;
}

export function rect(box: Box, values: Attributes): string {
  return element("rect", { ...box, ...values });
}

export function use(id: string, values: Attributes = {}): string {
  return element("use", { "xlink:href": `#${id}`, ...values });
}

export function url(id: string): string {
  return `url(#${id})`;
}

/** The matrix with its linear part as `transform` writes it. */
export function roundMatrix(matrix: Matrix): Matrix {
  const size = Math.max(...matrix.slice(0, 4).map(Math.abs), 1e-30);
  const decimals = 6 - Math.floor(Math.log10(size));
  return matrix.map((value, i) => round(value, i < 4 ? decimals : 3)) as unknown as Matrix;
}

export function transform(matrix: Matrix): string {
  const [a, b, c, d, e, f] = roundMatrix(matrix);
  return b || c || e || f ? `matrix(${a} ${b} ${c} ${d} ${e} ${f})` : `scale(${a} ${d})`;
}

export function hexColor(rgb: ArrayLike<number>): string {
  return `#${((1 << 24) | (rgb[0]! << 16) | (rgb[1]! << 8) | rgb[2]!).toString(16).slice(1)}`;
}
