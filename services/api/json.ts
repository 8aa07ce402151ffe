import { decodeText } from "../../model/text.js";
import { lineAt, Problem } from "../../model/problem.js";
import { checkJsonShape } from "./guards/json-shape.js";

/** JSON as people save it: with a byte-order mark, in UTF-16, or in a legacy code page. */
export function parseJsonText(text: string, subject = "The body"): unknown {
  checkJsonShape(text, subject);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const backslash = /escape/i.test(message);
    throw new Problem("invalid_request", `${subject} is not valid JSON: ${message}`, {
      ...(position && { line: lineAt(text, Number(position)) }),
      hint: backslash
        ? 'In JSON, double each backslash: write "\\\\alpha" for \\alpha.'
        : "To send a file as it is, give its own media type.",
    });
  }
}

export function parseJson(bytes: Uint8Array, subject?: string): unknown {
  return parseJsonText(decodeText(bytes), subject);
}
