/** Far above real use. Any count that a header claims is also held against the size of the file. */
export const LIMITS = {
  /** Of a file, once it is decompressed. */
  bytes: 2 ** 31 - 1,
  /** Compressed data may grow to this size, and beyond it to `expansion` times its own. */
  freeBytes: 2 ** 26,
  expansion: 100,
  groups: 100_000,
  includes: 1000,
  includedBytes: 2 ** 29,
  polygonCorners: 10_000,
  xmlNesting: 64,
} as const;

/** The most that data of this size may become, by decompression or by repeating its parts. */
export const mostExpanded = (bytes: number): number =>
  Math.min(LIMITS.bytes, LIMITS.freeBytes + LIMITS.expansion * bytes);
