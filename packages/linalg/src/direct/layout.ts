// How a sparse factor is laid out. The kernels import this file too, so it holds nothing but constants.
import { PRODUCT_SCRATCH } from "../dense/blocking";

/**
 * A front is symmetric, so only its upper triangle is stored: in strips of this many rows, each a row-major rectangle
 * that starts at the diagonal. A complex row has its real parts and then its imaginary parts.
 */
export const STRIP = 128;
/** Columns of a strip that one thread takes at a time. */
export const TILE = 256;
/** Bytes of scratch space to update a front: those of the product, and one scaled square of a strip. */
export const FRONT_SCRATCH = PRODUCT_SCRATCH + 16 * STRIP * STRIP;

// Each supernode has a record of these integers.
export const FIRST_PIVOT = 0;
export const PIVOTS = 1;
export const BOUNDARY_START = 2;
export const BOUNDARY_SIZE = 3;
export const PARENT = 4;
/** The child of the same parent before this one, or -1. The last child of s is s - 1. */
export const PREVIOUS_SIBLING = 5;
/** Where its panel, the rows of the pivots, starts in the piece of its stage. */
export const PANEL_AT = 6;
/** Where its update, the rest of the front, starts: in the output of its task for a root, else in scratch space. */
export const UPDATE_AT = 7;
/** The first of the rows that it hands to its parent in a forward solve. */
export const CARRY_AT = 8;
export const RECORD = 9;
