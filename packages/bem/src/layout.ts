// Positions in the tables that TypeScript fills and kernels read. Both import this file.

// The record of one panel, in doubles. NORMAL, JACOBIAN and CURLS belong to the flat triangle through its corners.
export const CORNERS = 0;
export const CENTRE = 9;
export const DIAMETER = 12;
export const NORMAL = 13;
export const JACOBIAN = 16;
export const CURLS = 17;
/** The polynomials x, y and z of the geometry map follow one another from here. */
export const MAP = 26;

// The rules in a table. The first three are those on a face of dimension 0, 1 and 2.
export const NEAR_RULE = 3;
export const FAR_RULE = 4;
/** Plus the number of shared corners, from 0 to 3. */
export const CONE_RULE = 5;

/** Quadrature points that a kernel treats at once. No rule may have more. */
export const BATCH = 128;
/** Bytes that hold one quantity at all points of a batch. The spare ones take a last odd pair and stagger cache sets. */
export const COLUMN = 8 * BATCH + 64;
/** Bytes of one piece of a panel. */
export const PIECE = 208;
/** The most bisections between a panel and a piece of it, which is then about 1e-11 of its size. */
export const DEEPEST = 76;

/** Bytes of the four complex numbers that the operators have for one pair of basis functions. */
export const ENTRY = 64;

// The parts of a tape start at these multiples of its capacity, in doubles. The points x come first.
export const TAPE_Y = 3;
export const TAPE_VALUE = 6;
export const TAPE_GRADIENT_X = 8;
export const TAPE_GRADIENT_Y = 14;
export const TAPE_END = 20;
