/** Enough of Typst's three modes, markup, math and code, to colour them. */
import type { StreamParser, StringStream } from "@codemirror/language";

/** `statement` is code that ends with its line; `call` is what may follow a `#name`. */
type Mode = "markup" | "math" | "code" | "statement" | "call" | "comment";
type Rule = [pattern: RegExp, token: string | null];

const KEYWORD = /^(let|set|show|import|include|if|else|for|in|while|return|context|as|and|or|not)(?![\w-])/;
const STRING: Rule = [/^"(\\.|[^"\\])*"?/, "string"];
const ESCAPE: Rule = [/^\\(u\{\w*\}|.?)/, "escape"];

const RULES: Record<"markup" | "math" | "code", Rule[]> = {
  markup: [
    ESCAPE,
    [/^https?:\/\/[^\s\]]+/, "link"],
    [/^`[^`]*`/, "string"],
    [/^\*[^*$#[\]]+\*/, "strong"],
    [/^_[^_$#[\]]+_/, "emphasis"],
    [/^(<[\w:.-]+>|@[\w:-]+)/, "atom"],
    [/^[\p{L}\d]\w*/u, null],
  ],
  math: [
    ESCAPE,
    STRING,
    [/^\p{L}{2,}(\.\p{L}+)*/u, "tagName"],
    [/^\d+(\.\d+)?/, "number"],
    [/^[_^&/]/, "keyword"],
  ],
  code: [
    STRING,
    [KEYWORD, "keyword"],
    [/^(true|false|none|auto)(?![\w-])/, "atom"],
    [/^\d*\.?\d+([a-z]+|%)?/, "number"],
    [/^[\w-]+(?=[([])/, "tagName"],
    [/^[\w-]+(?=:)/, "propertyName"],
    [/^[\w-]+/, null],
  ],
};

/** Opens or closes a mode, if the next characters do; undefined if they do not. */
function shift(stream: StringStream, modes: Mode[]): string | null | undefined {
  const mode = modes.at(-1);
  const inCode = mode === "code" || mode === "statement";
  const enter = (next: Mode, token: string | null): string | null => (modes.push(next), token);
  if (stream.match("/*")) return enter("comment", "comment");
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.eat("$")) return mode === "math" ? (modes.pop(), "keyword") : enter("math", "keyword");
  if (!inCode && stream.eat("#")) {
    if (stream.match(KEYWORD)) return enter("statement", "keyword");
    stream.match(/^[\w-]+/);
    return enter("call", "tagName");
  }
  if (mode !== "math" && stream.eat("[")) return enter("markup", null);
  if (inCode && stream.eat(/[({]/)) return enter("code", null);
  if (mode === "statement" && /[;\]]/.test(stream.peek()!)) return (modes.pop(), shift(stream, modes));
  if (modes.length > 1 && mode !== "math" && stream.eat(inCode ? /[)}]/ : /]/)) return (modes.pop(), null);
  return undefined;
}

function token(stream: StringStream, modes: Mode[]): string | null {
  if (modes.at(-1) === "comment") {
    if (stream.match(/^.*?\*\//)) modes.pop();
    else stream.skipToEnd();
    return "comment";
  }
  if (modes.at(-1) === "call") {
    if (!stream.sol() && stream.match(/^\.[\w-]+/)) return "tagName";
    const opening = !stream.sol() && stream.eat(/[({[]/);
    if (opening) return (modes.push(opening === "[" ? "markup" : "code"), null);
    modes.pop();
  }
  if (stream.sol() && modes.at(-1) === "statement") modes.pop();
  const mode = modes.at(-1);
  if (mode === "markup" && stream.sol() && stream.match(/^\s*=+ /)) return "keyword";
  const shifted = shift(stream, modes);
  if (shifted !== undefined) return shifted;
  const rule = RULES[mode === "markup" || mode === "math" ? mode : "code"].find(([pattern]) =>
    stream.match(pattern),
  );
  if (!rule) stream.next();
  return rule?.[1] ?? null;
}

export const typst: StreamParser<Mode[]> = {
  name: "typst",
  startState: () => ["markup"],
  copyState: (modes) => [...modes],
  token,
  languageData: { commentTokens: { line: "//" } },
};
