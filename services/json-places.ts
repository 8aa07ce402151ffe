/** Places in the text of JSON, which the command line and the playground point their users to. */
import type { Node, ParseError } from "jsonc-parser";
import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { lineAt } from "../model/problem.js";

/** The value that a JSON pointer leads to, or the last one on the way that exists. */
export function nodeAt(json: string, pointer: string): Node | undefined {
  let node = parseTree(json);
  for (const part of pointer.split("/").slice(1)) {
    const key = part.replaceAll("~1", "/").replaceAll("~0", "~");
    const child = node && findNodeAtLocation(node, [node.type === "array" ? Number(key) : key]);
    if (!child) break;
    node = child;
  }
  return node;
}

/** The line at which a text stops being JSON. `JSON.parse` does not always say. */
export function faultLine(json: string): number {
  const errors: ParseError[] = [];
  parseTree(json, errors, { disallowComments: true });
  return lineAt(json, errors[0]?.offset ?? 0);
}
