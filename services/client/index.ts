/** The part of `figtex/client` that needs no DOM, and so all that the rest of the package may import. */
export type { Batch } from "./batch.js";
export type { PlacedLabel } from "./builders.js";
export { L, LTeX, texdoc, teximg, typstdoc } from "./builders.js";
export type { BatchOptions, Client, ClientOptions, UploadOptions } from "./client.js";
export { createClient } from "./client.js";
export type { ErrorCode } from "./error.js";
export { FigtexError } from "./error.js";
export { hashOf } from "./hash.js";
export type * from "./types.js";
