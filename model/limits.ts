/** The limits on one request or document. Each is a setting. */
export interface Limits {
  /** Bytes of TeX or Typst in one document. */
  sourceBytes: number;
  /** Bytes of one request; also the most that an upload may unpack to. */
  requestBytes: number;
  pages: number;
  batchDocuments: number;
  /** Labels in one Overlay or Figure. */
  labels: number;
  /** Points in one Figure. */
  points: number;
  /** How deep documents may nest. */
  nesting: number;
  /** Pixels of one raster, going in or out. */
  pixels: number;
  /** Bytes of memory for one engine process. */
  memoryBytes: number;
  /** Seconds for one document. */
  seconds: number;
}

export const MEGABYTE = 2 ** 20;

export const DEFAULT_LIMITS: Limits = {
  sourceBytes: MEGABYTE,
  requestBytes: 64 * MEGABYTE,
  pages: 2000,
  batchDocuments: 100_000,
  labels: 10_000,
  points: 2_000_000,
  nesting: 8,
  pixels: 100_000_000,
  memoryBytes: 2048 * MEGABYTE,
  seconds: 60,
};
