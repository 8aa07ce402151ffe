/** npm run gallery: draws every examples/*.json into docs/images/gallery, and writes docs/gallery.md. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import sharp from "sharp";
import { openService } from "../test/support/service.js";

const IMAGES = "images/gallery";
const PAGE = "docs/gallery.md";
const COLUMNS = 2;
/** Pictures are this many pixels per pt, but no wider than this. */
const [DENSITY, WIDEST] = [2, 640];

const SECTIONS: Record<string, string> = {
  Figure: "[Figures](figures.md)",
  Overlay: "[Overlays](overlays.md)",
  VegaLite: "[Charts](charts.md)",
};
const OTHERS = "[Documents](documents.md)";

/** Anti-aliasing and the choice of palette move a blurred channel by no more than this, of 255. */
const NOISE = 16;

async function looksTheSame(...pictures: [Buffer, Buffer]): Promise<boolean> {
  const [a, b] = await Promise.all(
    pictures.map((png) =>
      sharp(png).flatten().toColourspace("srgb").blur(2).raw().toBuffer({ resolveWithObject: true }),
    ),
  );
  const sameSize = a!.info.width === b!.info.width && a!.info.height === b!.info.height;
  return sameSize && a!.data.every((value, at) => Math.abs(value - b!.data[at]!) <= NOISE);
}

const cells = new Map([...Object.values(SECTIONS), OTHERS].map((section) => [section, [] as string[]]));
const service = await openService();
try {
  mkdirSync(`docs/${IMAGES}`, { recursive: true });
  for (const image of readdirSync(`docs/${IMAGES}`))
    if (!existsSync(`examples/${image.replace(/png$/, "json")}`)) rmSync(`docs/${IMAGES}/${image}`);
  for (const file of readdirSync("examples").filter((name) => name.endsWith(".json"))) {
    const name = file.replace(/\.json$/, "");
    const example = JSON.parse(readFileSync(`examples/${file}`, "utf8"));
    // A batch is pictured by its first document.
    const { hash, type, width } = await service.compile(example.documents?.[0] ?? example);
    const query = { background: "white", density: Math.min(DENSITY, WIDEST / width) };
    const picture = sharp(await service.render({ hash }, "png", query));
    const png = await picture.png({ palette: true, dither: 0 }).toBuffer();
    const path = `docs/${IMAGES}/${name}.png`;
    // Every rewritten picture stays in the repository's history.
    if (!existsSync(path) || !(await looksTheSame(readFileSync(path), png))) writeFileSync(path, png);
    cells
      .get(SECTIONS[type] ?? OTHERS)!
      .push(`![${name}](${IMAGES}/${name}.png)<br>[${file}](../examples/${file})`);
  }
} finally {
  await service.stop();
}

function table(all: string[]): string {
  const rows = Array.from({ length: Math.ceil(all.length / COLUMNS) }, (_, row) =>
    Array.from({ length: COLUMNS }, (_, column) => all[row * COLUMNS + column] ?? ""),
  );
  return [Array(COLUMNS).fill(""), Array(COLUMNS).fill(":-:"), ...rows]
    .map((row) => `| ${row.join(" | ")} |`)
    .join("\n");
}

const page = [
  "# Gallery",
  "Each picture is made from the file named under it. `npm run gallery` writes this page and its pictures. To draw one:",
  "```sh\ncurl -fsS http://127.0.0.1:3000/v1/render.pdf -H 'content-type: application/json' -d @examples/lines.json -o lines.pdf\n```",
  ...[...cells].filter(([, all]) => all.length > 0).map(([section, all]) => `## ${section}\n\n${table(all)}`),
];
writeFileSync(PAGE, await format(page.join("\n\n"), { ...(await resolveConfig(PAGE)), filepath: PAGE }));
