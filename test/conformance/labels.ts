/** Every label renders; where TeX's box is given, the canvas is that box and its overhanging ink. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Check, Server } from "./checks.js";
import { densityFor, ensure, near } from "./checks.js";

const TOLERANCE = 0.1;

function checkBox(handle, box, ink, density: number) {
  const above = handle.height - handle.depth;
  // A thin tip may leave its last pixel or two white.
  const slack = TOLERANCE + 2 / density;
  const sides = [
    ["height", above, box.height, ink ? above - ink.top : 0],
    ["depth", handle.depth, box.depth, ink ? ink.bottom - above : 0],
  ] as const;
  for (const [name, found, typeset, inked] of sides) {
    ensure(found >= typeset - TOLERANCE, `${name} is ${found.toFixed(3)}, short of the box's ${typeset}`);
    if (found > typeset + TOLERANCE)
      near(`${name} passes the box's ${typeset}, and beside its ink`, found, inked, slack);
  }
  ensure(handle.width >= box.width - TOLERANCE, `width is ${handle.width}, short of the box's ${box.width}`);
  const touches = ink && Math.min(ink.left, handle.width - ink.right) <= slack;
  ensure(
    handle.width <= box.width + TOLERANCE || touches,
    `width is ${handle.width}, past the box's ${box.width} with no ink there`,
  );
}

async function checkLabel(server: Server, { tex, box, malformed }) {
  if (malformed) {
    const response = await server.post(tex);
    const { detail, diagnostics }: any = await response.json();
    if (response.status === 422) return ensure(detail && diagnostics[0]?.message, "its 422 names no cause");
  }
  const handle = await server.compile(tex);
  const density = densityFor({ width: handle.width + 24, height: handle.height + 24 }, 1e6, 8);
  const ink = await server.uncutInk(handle, density);
  ensure(ink || (box && box.height + box.depth === 0) || tex.trim() === "", "it has no ink");
  if (box) checkBox(handle, box, ink, density);
}

export function labelChecks(corpus: string): Check[] {
  const file = join(corpus, "labels.jsonl");
  const lines = existsSync(file) ? readFileSync(file, "utf8").split("\n") : [];
  return lines.flatMap((line, index) => {
    if (line.trim() === "") return [];
    const label = JSON.parse(line);
    return {
      name: `labels.jsonl:${index + 1} ${JSON.stringify(label.tex)}`,
      run: (server) => checkLabel(server, label),
    };
  });
}
