/** `figtex/client`: the client, and the part of it that works on a page. */
export * from "../index.js";
export type { TypesetOptions, TypesetResult } from "./typeset.js";
export { typeset } from "./typeset.js";
