/** Splits the CSS shorthands that figures use into the properties they set. */

const FONT_SIZE =
  /(?:^|\s)((?:[\d.]+(?:[a-z]+|%))|(?:x+-)?(?:small|large)|medium|smaller|larger)(?:\s?\/\s?(\S+))?\s(.+)$/i;

function font(value: string): [string, string][] {
  const names = ["font-style", "font-variant", "font-weight", "font-stretch", "font-size", "font-family"];
  if (/^(inherit|initial|unset)$/i.test(value)) return names.map((name) => [name, value]);
  const text = value.slice(0, 2000).replace(/\s+/g, " ");
  const match = FONT_SIZE.exec(text);
  if (!match) return [];
  const keywords = text.slice(0, match.index).toLowerCase().split(" ");
  const pick = (pattern: RegExp): string => keywords.find((word) => pattern.test(word)) ?? "normal";
  return [
    ["font-style", pick(/^(italic|oblique)$/)],
    ["font-variant", pick(/^small-caps$/)],
    ["font-weight", pick(/^(bold|bolder|lighter|\d+)$/)],
    ["font-stretch", pick(/(condensed|expanded)$/)],
    ["font-size", match[1]!],
    ["line-height", match[2] ?? "normal"],
    ["font-family", match[3]!],
  ];
}

export function longhands(property: string, value: string): [property: string, value: string][] {
  switch (property) {
    case "font":
      return font(value);
    case "marker":
      return ["start", "mid", "end"].map((place) => [`marker-${place}`, value]);
    case "background":
      return [["background-color", value]];
    case "text-decoration":
    case "text-decoration-line":
      return [["text-decoration", value.match(/underline|overline|line-through/g)?.join(" ") ?? "none"]];
    case "white-space-collapse":
      return [["white-space", value === "collapse" ? "normal" : "pre"]];
    default:
      return [[property, value]];
  }
}
