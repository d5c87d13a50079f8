// The block sizes of the dense product. The kernels import this file too, so it holds nothing but constants.

// A block of A and one of B, packed, stay in the second-level cache together.
export const ROWS = 128;
export const COLUMNS = 64;
export const DEPTH = 256;
export const PACKED_A_BYTES = 8 * ROWS * DEPTH;
/** Bytes in which a thread packs its operands. A complex block of B takes three parts of half the depth. */
export const PRODUCT_SCRATCH = PACKED_A_BYTES + 12 * COLUMNS * DEPTH;
