// Positions in the tables of an H-matrix that TypeScript and kernels share. Both import this file.
//
// Work is done on planar vectors: the real parts, padded with zeros to a multiple of four, and then, if the matrix is
// complex, the imaginary parts likewise. A cross u v^T is the planar u followed by the planar v.

// The record of one block under approximation, in integers.
export const ROWS = 0;
export const COLUMNS = 1;
/** Where its crosses, or the columns of a full block, start. */
export const START = 2;
/** The number of crosses, or `FULL`. */
export const RANK = 3;
export const STATE = 4;
export const PROBES = 5;
// The line of entries that the block waits for. Entry e lies in row FIRST_ROW + e ROW_STEP, modulo ROWS, and likewise
// for its column. The real part belongs at TARGET + e, and the imaginary part PLANE further on.
export const FIRST_ROW = 6;
export const ROW_STEP = 7;
export const FIRST_COLUMN = 8;
export const COLUMN_STEP = 9;
export const LENGTH = 10;
export const TARGET = 11;
export const PLANE = 12;
export const PIVOT_ROW = 13;
/** The probes in a row that found no residual. */
export const PASSED = 14;
export const RECORD = 16;

export const FULL = -1;
/** As COLUMN_STEP: the line is a mix of all columns, with the random factors of the seed FIRST_COLUMN. */
export const MIXED = -1;

// The states: which line is awaited.
export const FRESH = 0;
export const PROBE = 1;
export const ROW = 2;
export const ROW_AFTER_PROBE = 3;
export const COLUMN = 4;
export const DONE = 5;

// The bounds of one block, in doubles. FLOOR and SIZE are root mean squares of entries.
export const TOLERANCE = 0;
export const FLOOR = 1;
export const SIZE = 2;
export const BOUNDS = 4;

// One step of a product, in integers. It applies VECTORS stored vectors, or a stretch of SPAN entries of each.
export const KIND = 0;
export const BLOCK = 1;
export const DATA = 2;
export const PITCH = 3;
export const SPAN = 4;
export const VECTORS = 5;
export const FROM = 6;
export const TO = 7;
export const STEP = 8;

// The kinds of step. A low-rank block takes x to its coefficients z and those to y; a full block goes there at once.
export const X_TO_Z = 0;
export const Z_TO_Y = 1;
export const COLUMNS_TO_Y = 2;
export const ROWS_TO_Y = 3;

/** The most entries of a stored vector that a product treats at once. No leaf has more indices. */
export const SEGMENT = 128;
/** Bytes from one such stretch to the next in scratch space. The spare ones stagger cache sets. */
export const STRETCH = 8 * SEGMENT + 64;
