/** The package as users get it. It needs the npm registry or its cache, so `npm run test:package` runs it apart. */
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { builtinModules } from "node:module";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { start, writeTree } from "../support/cli.js";
import { temporaryDir } from "../support/folders.js";
import { decode, pdfText } from "../support/pixels.js";
import { texBoxes } from "../support/tools.js";

const root = temporaryDir();
afterAll(() => rmSync(root, { recursive: true, force: true }));

const npmSettings = Object.entries(process.env).filter(([name]) =>
  /^npm_config_(registry|cache|userconfig)$/.test(name),
);

async function run(cwd, command, env = {}) {
  const { status, stdout, stderr } = await start(command, {
    cwd,
    env: { ...Object.fromEntries(npmSettings), ...env },
  }).ended;
  expect(status, `${command.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** The checkout's files as they are now, committed or not, in a repository of their own with nothing built. */
const repository = join(root, "repository");
beforeAll(async () => {
  const files = (await run(".", ["git", "ls-files", "-zco", "--exclude-standard"]))
    .split("\0")
    .filter(existsSync);
  for (const file of files) cpSync(file, join(repository, file));
  const git = [
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@localhost",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const step of [["init"], ["add", "."], ["commit", "-m", "test"]])
    await run(repository, [...git, ...step]);
});

const SOURCES = {
  async "npm pack"() {
    const copy = join(root, "packed");
    cpSync(repository, copy, { recursive: true });
    symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
    await run(copy, ["npm", "pack", "--silent"]);
    return join(
      copy,
      readdirSync(copy).find((name) => name.endsWith(".tgz"))!,
    );
  },
  "a git URL": async () => `git+file://${repository}`,
};

const LABEL = "$\\int_0^1 x\\,dx$";

const PROGRAMS = {
  "package.json": { name: "user", private: true, type: "module" },
  "library.js": `import { createRenderer } from "figtex";
    console.log((await createRenderer().render(process.argv[2])).width);`,
  "client.js": `import { createClient } from "figtex/client";
    console.log((await createClient({ url: process.argv[3] }).label(process.argv[2])).width);`,
  "types.ts": `import { createRenderer, figtexPlugin, Problem } from "figtex";
    import { createClient, texdoc } from "figtex/client";
    const width: number = (await createRenderer().render(texdoc("x"), { format: "png" })).width;
    // @ts-expect-error There is no such format.
    await createRenderer().render("x", { format: "gif" });
    // @ts-expect-error A handle has no such field.
    (await createClient().compile("x")).colour;
    export { figtexPlugin, Problem, width };`,
  "tsconfig.json": {
    files: ["types.ts"],
    compilerOptions: {
      module: "nodenext",
      target: "es2022",
      strict: true,
      noEmit: true,
      types: ["node"],
      typeRoots: [resolve("node_modules/@types")],
    },
  },
  "overlay.json": {
    type: "Overlay",
    base: {
      type: "svg",
      contents:
        '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100"><text y="20">base</text></svg>',
    },
    labels: [
      { tex: "latex", position: [50, 50] },
      { tex: { type: "typst", contents: "typst" }, position: [150, 50] },
    ],
  },
};

describe.concurrent.each(Object.entries(SOURCES))("installed from %s", (name, source) => {
  const cwd = join(root, name);
  const env = { FIGTEX_DATA_DIR: join(cwd, "data") };
  const figtex = join(cwd, "node_modules/.bin/figtex");

  test("it does the main job through the command, the library and the client", async () => {
    writeTree(cwd, PROGRAMS);
    await run(cwd, ["npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await source()]);
    const width = expect.closeTo(texBoxes([LABEL])[0].width, 0);

    await run(cwd, [figtex, "render", "overlay.json", "-o", "a.pdf", "-o", "a.png", "-o", "a.svg"], env);
    expect(pdfText(readFileSync(join(cwd, "a.pdf")))).toMatch(/latex\s+typst/);
    expect((await decode(readFileSync(join(cwd, "a.png")))).width).toBe(300);
    expect(Number(await run(cwd, [process.execPath, "library.js", LABEL], env))).toEqual(width);

    const { child, seen, ended } = start([figtex, "serve", "--port", "0"], { cwd, env });
    try {
      const url = await vi.waitUntil(() => /listening on ([^"]+)/.exec(seen.stdout)?.[1], 60_000);
      expect(Number(await run(cwd, [process.execPath, "client.js", LABEL, url]))).toEqual(width);
      for (const path of ["/", "/docs"]) expect((await fetch(url + path)).status).toBe(200);
    } finally {
      child.kill();
      await ended;
    }
    await run(cwd, [resolve("node_modules/.bin/tsc")]);
    checkDependencies(join(cwd, "node_modules/figtex"));
  });
});

/** The shipped code names every dependency, and imports nothing else. */
function checkDependencies(folder) {
  const { dependencies, optionalDependencies } = JSON.parse(
    readFileSync(join(folder, "package.json"), "utf8"),
  );
  const code = readdirSync(join(folder, "dist"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".js"))
    .map((file) => readFileSync(join(folder, "dist", file), "utf8"))
    .join("\n");
  expect(Object.keys(dependencies).filter((name) => !new RegExp(`["'\`]${name}["'\`/]`).test(code))).toEqual(
    [],
  );
  const imports = code.matchAll(/(?:^import .*from |^import |\bimport\()"((?:@[\w-]+\/)?\w[\w.-]*)["/]/gm);
  const known = new Set([...Object.keys({ ...dependencies, ...optionalDependencies }), ...builtinModules]);
  expect([...new Set(Array.from(imports, ([, name]) => name))].filter((name) => !known.has(name))).toEqual(
    [],
  );
}
