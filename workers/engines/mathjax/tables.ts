/** Mends what MathJax leaves to a browser's page: widths in percent, and equation numbers at its edge. */
import type { MmlNode } from "mathjax-full/js/core/MmlTree/MmlNode.js";
import type { MmlFactory } from "mathjax-full/js/core/MmlTree/MmlFactory.js";

/** Gives a table its natural width, with its numbers as a last column. */
export function settleTable(table: MmlNode, factory: MmlFactory): void {
  const { attributes } = table;
  if (String(attributes.getExplicit("width")).endsWith("%")) attributes.set("width", "auto");
  if (/%|fit/.test(String(attributes.getExplicit("columnwidth")))) attributes.set("columnwidth", "auto");
  const rows = table.childNodes as MmlNode[];
  const numbered = (row: MmlNode): boolean => row.isKind("mlabeledtr");
  if (!rows.some(numbered)) return;
  const columns = Math.max(...rows.map((row) => row.childNodes.length - Number(numbered(row))));
  for (const row of rows.filter(numbered)) {
    const [label, ...cells] = row.childNodes as MmlNode[];
    const padding = Array.from({ length: columns - cells.length }, () => factory.create("mtd"));
    const gap = factory.create("mspace", { width: "1em" });
    const number = factory.create("mtd", { columnalign: "right" }, [
      gap,
      ...(label!.childNodes as MmlNode[]),
    ]);
    table.replaceChild(factory.create("mtr", {}, [...cells, ...padding, number]), row);
  }
}
