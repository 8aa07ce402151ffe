/** What `import … from "figtex"` gives. */
export type { Capabilities, EngineStatus } from "../../../model/engines.js";
export type { Handle } from "../../../model/handle.js";
export type { Diagnostic } from "../../../model/problem.js";
export { Problem } from "../../../model/problem.js";
export type { FigtexDocument, Rendered, Rendition } from "../../client/types.js";
export type { Signing } from "../../signing.js";
export { signUrl } from "../../signing.js";
export type { PluginOptions } from "./plugin.js";
export { figtexPlugin, figtexPlugin as default } from "./plugin.js";
export type { Renderer } from "./renderer.js";
export { createRenderer } from "./renderer.js";
export type { Options } from "./settings.js";
