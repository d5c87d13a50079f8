// What the kernels of the potentials and their callers agree on. Both import this file.

/** A cell is close to the points within some diameters of its centre: at most this many. */
export const REACH = 4;
/** The most bisections of a close cell. */
export const LEVELS = 100;

// The record of a grid of Chebyshev points, in doubles: three numbers each, and then the number of its first point.
export const GRID_CENTRE = 0;
export const GRID_HALF = 3;
export const GRID_COUNTS = 6;
export const GRID_FIRST = 9;
export const GRID = 10;
/** The most points of a grid along one axis. */
export const MOST_NODES = 24;

// Where a point lies.
export const OFF_SURFACE = 0;
export const ON_FACE = 1;
export const ON_EDGE = 2;

// The rules in a table: on distant triangles, on close ones, and on edges.
export const COARSE_RULE = 0;
export const FINE_RULE = 1;
export const EDGE_RULE = 2;

/** Columns of scratch space before the sample. */
export const FIELD_COLUMNS = 22;
