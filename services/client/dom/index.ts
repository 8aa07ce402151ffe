/** `figtex/client`: the client, and the part of it that works on a page. */
export * from "../index.js";
export type { Chart, TypesetOptions, TypesetResult } from "./typeset.js";
export { typeset } from "./typeset.js";
