import { execFileSync } from "node:child_process";

/** Child processes and the command line run from dist, so tests start from a fresh build. */
export default function build() {
  execFileSync("npm", ["run", "--silent", "build"], { stdio: "inherit" });
}
