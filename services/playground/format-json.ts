const WIDTH = 76;

/** JSON as people lay it out: what fits on a line stays on it, and a row of numbers is never one to a line. */
export function formatJson(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isArray = Array.isArray(value);
  const parts = Object.entries(value).map(
    ([key, item]) => (isArray ? "" : `${JSON.stringify(key)}: `) + formatJson(item, `${indent}  `),
  );
  const [open, close] = isArray ? "[]" : "{}";
  const line = `${open}${parts.join(", ")}${close}`;
  const isRow = isArray && value.every((item) => typeof item === "number" || item === null);
  if (isRow || (indent.length + line.length <= WIDTH && !line.includes("\n"))) return line;
  return `${open}\n${parts.map((part) => `${indent}  ${part}`).join(",\n")}\n${indent}${close}`;
}
