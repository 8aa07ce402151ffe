import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import which from "which";
import { temporaryDir } from "../support/folders.js";

const BASE_TOOLS =
  "bash sh env dirname cat mkdir sed sort head cksum find grep cut awk xargs paste echo".split(" ");
const RECORD = 'echo "${0##*/} $*" >>"$HOME/calls"';
const INSTALL = `${RECORD}; [ "$1" != install ] || printf '%s\\n' "$@" >>"$HOME/installed"`;

const APT = {
  "apt-get": INSTALL,
  "apt-cache": '[ "$2" = cm-super ] || echo "Candidate: 1.0"',
  "dpkg-query": 'sed "s/^/installed /" "$HOME/installed"',
  sudo: `${RECORD}; [ "$1" = -v ] || exec "$@"`,
  systemctl: RECORD,
};
const BREW = { brew: `[ "$1" != list ] || exec cat "$HOME/installed"; ${INSTALL}` };

/** A checkout on a machine whose package managers are stand-ins that record their calls. */
function machine(programs: Record<string, string>) {
  const home = temporaryDir();
  onTestFinished(() => rmSync(home, { recursive: true }));
  for (const dir of "bin model cache workers services dist".split(" ")) mkdirSync(join(home, dir));
  for (const name of ["scripts", "package.json", "package-lock.json", "tsconfig.json"])
    cpSync(name, join(home, name), { recursive: true });
  for (const name of BASE_TOOLS) symlinkSync(which.sync(name), join(home, "bin", name));
  for (const [name, body] of Object.entries({
    node: "echo v20.19.0",
    npm: RECORD,
    id: "echo 1000",
    ...programs,
  }))
    writeFileSync(join(home, "bin", name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  writeFileSync(join(home, "installed"), "ghostscript\n");
  const run = (script, ...args) => {
    writeFileSync(join(home, "calls"), "");
    const env = { HOME: home, PATH: join(home, "bin") };
    const { status, stderr } = spawnSync(join(home, "scripts", script), args, { env, encoding: "utf8" });
    return { status, said: stderr, calls: readFileSync(join(home, "calls"), "utf8") };
  };
  return { home, run };
}

test("an old Node is refused before anything is installed", () => {
  expect(machine({ ...APT, node: "echo v20.9.0" }).run("start")).toEqual({
    status: 1,
    said: expect.stringMatching(/needs Node.js 20.19 .* has v20.9.0/),
    calls: "",
  });
});

test("the system packages can be installed alone", () => {
  const { status, calls } = machine(APT).run("setup", "--yes", "--only-system");
  expect(status).toBe(0);
  expect(calls).toMatch(/apt-get install .*texlive-latex-base/);
  expect(calls).not.toContain("npm");
});

test("with nobody to ask it uses no sudo, says what is off, and serves", () => {
  const { status, said, calls } = machine(APT).run("start", "--no-worker");
  expect(status).toBe(0);
  expect(said).toMatch(/to install with apt.*texlive-latex-base[^]*off: pdflatex; lualatex/);
  expect(calls).toMatch(/^npm ci .*\nnpm start .*--no-worker\n$/);
});

test("it installs only what is lacking and known, and stops the Redis that apt starts", () => {
  const { said, calls } = machine(APT).run("setup", "--yes");
  const [install] = /^sudo .* apt-get install .*/m.exec(calls)!;
  expect(install).toMatch(/--no-install-recommends .*texlive-xetex.* bubblewrap$/);
  expect(install).not.toMatch(/ghostscript|cm-super|chromium/);
  expect(calls).toContain("systemctl disable --now redis-server");
  expect(said).toContain("carrying on without: cm-super\n");
});

test("a second start installs nothing, and builds only after a change", () => {
  const { home, run } = machine({ ...APT, id: "echo 0" });
  expect(run("start").calls).toMatch(/^apt-get install/m);
  expect(run("start").calls).toMatch(/^npm start.*\n$/);
  writeFileSync(join(home, "model/new.ts"), "");
  expect(run("start").calls).toMatch(/^npm run --silent build\nnpm start.*\n$/);
});

test("Homebrew gets its own names, and a TeX from elsewhere is left alone", () => {
  expect(
    machine(BREW)
      .run("setup", "--yes")
      .calls.match(/^brew install (texlive|redis|bubblewrap)$/gm),
  ).toEqual(["brew install texlive", "brew install redis"]);
  expect(machine({ ...BREW, pdflatex: ":" }).run("setup", "--yes").calls).not.toContain("texlive");
});

test("the lock file names no registry", () => {
  expect(readFileSync("package-lock.json", "utf8")).not.toContain('"resolved"');
});
