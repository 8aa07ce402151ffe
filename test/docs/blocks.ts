/** The fenced blocks of a page that can be run. */

export interface Block {
  line: number;
  language: "sh" | "js";
  text: string;
  /** Marked `fails`: it shows an error. */
  fails: boolean;
}

const LANGUAGES = { sh: "sh", bash: "sh", shell: "sh", js: "js", javascript: "js", mjs: "js" };

/** Every shell block, and every JavaScript block that starts with an import, unless it is marked `no-run`. */
export function blocksOf(markdown: string): Block[] {
  const fences = markdown.matchAll(/^( *)(`{3,})(\w*)(.*)\n([^]*?)^ *\2$/gm);
  return [...fences].flatMap(({ 1: indent, 3: name, 4: words, 5: body, index }) => {
    const [language, marks] = [LANGUAGES[name], words.split(" ").filter(Boolean)];
    const text = body.replace(new RegExp(`^${indent}`, "gm"), "");
    const unknown = marks.find((mark) => mark !== "no-run" && mark !== "fails");
    if (language && unknown)
      throw new Error(`A block is marked "${unknown}"; the marks are no-run and fails.`);
    if (!language || marks.includes("no-run")) return [];
    if (language === "js" && !/^(\/\/.*\n)*import /.test(text)) return [];
    return [
      { line: markdown.slice(0, index).split("\n").length, language, text, fails: marks.includes("fails") },
    ];
  });
}

const OUT_OF_BOUNDS = [
  /(^|[\s(;|&])(npm|npx(?! figtex)|docker|sudo|apt(-get)?|brew|git|pip3?|redis-\w+|\.\/scripts\/\w+)(\s|$)/m,
  /(figtex|main\.js) (serve|worker|.*--watch)\b/,
  /https?:\/\/(?!(127\.0\.0\.1|localhost):3000|www\.w3\.org\/|vega\.github\.io\/schema)\S+/,
];

/** What a shell block does that a test may not: install, serve without end, or reach another address. */
export function trespass({ language, text }: Block) {
  const commands = text.replace(/(^|\s)# .*/gm, "").replace(/Origin: \S+/gi, "");
  return language === "sh"
    ? OUT_OF_BOUNDS.map((each) => each.exec(commands)?.[0].trim()).find(Boolean)
    : undefined;
}
