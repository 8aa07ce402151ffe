import { findNodeAtLocation, parseTree } from "jsonc-parser";

/** Where a JSON pointer leads in a text, or the nearest place on the way that exists. */
export function rangeOfPointer(text: string, pointer: string): { from: number; to: number } | undefined {
  let node = parseTree(text);
  if (!node) return undefined;
  for (const part of pointer.split("/").slice(1)) {
    const key = part.replaceAll("~1", "/").replaceAll("~0", "~");
    const next: typeof node | undefined = findNodeAtLocation(node, [
      node.type === "array" ? Number(key) : key,
    ]);
    if (!next) break;
    node = next;
  }
  const { offset, length } = node.parent?.type === "property" ? node.parent : node;
  return { from: offset, to: offset + length };
}
