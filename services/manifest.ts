import { createRequire } from "node:module";

/** The package names itself, which finds its manifest from the sources and from dist alike. */
export const { version: VERSION } = createRequire(import.meta.url)("figtex/package.json") as {
  version: string;
};
