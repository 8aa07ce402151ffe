import type { ChildProcess } from "node:child_process";
import { spawn } from "node:child_process";
import type { Socket } from "node:net";

/** Each line of input lists the process groups that are running. The input ends when the worker does. */
const SCRIPT = `while read -r line; do groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }`;

/** A shell that outlives a worker which was killed outright, to end its engines and remove their folders. */
export class Reaper {
  private readonly shell: ChildProcess;
  private readonly ended: Promise<unknown>;

  constructor(folder: string) {
    this.shell = spawn("/bin/sh", ["-c", SCRIPT, "figtex-reaper", folder], {
      cwd: "/",
      env: { PATH: process.env.PATH },
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
    });
    this.ended = new Promise((resolve) => this.shell.once("exit", resolve).on("error", resolve));
    this.shell.unref();
    (this.shell.stdin as Socket | undefined)?.on("error", () => undefined).unref();
  }

  watch(groups: number[]): void {
    this.shell.stdin?.write(`${groups.join(" ")}\n`);
  }

  async close(): Promise<void> {
    this.shell.ref();
    this.shell.stdin?.end();
    await this.ended;
  }
}
