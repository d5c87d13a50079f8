// Positions in the tables of compressed assembly that TypeScript and kernels share. Both import this file.

// One tile of the near field, in integers.
export const ROW_PATCH = 0;
export const COLUMN_PATCH = 1;
/** Where the masks of its column cells start, and its entries. */
export const MASKS = 2;
export const ENTRIES = 3;
export const TILE = 4;

// The sample at one point of the far rule, in doubles: x, the unit normal, and then for each function its value and its
// curl, both times the point's share of the area.
export const SAMPLE_NORMAL = 3;
export const SAMPLE_FUNCTIONS = 6;

// A cloud is the points on the cells of one cluster, in integers. It has a plane for each coordinate of x and the normal.
export const FIRST_CELL = 0;
export const CELL_COUNT = 1;
export const PLANES = 2;
/** The cluster's positions. */
export const BEGIN = 3;
export const END = 4;
export const CLOUD = 5;

// What is approximated between two clouds, in integers: G, or its derivative along the normal at y or at x.
export const VALUE = 0;
export const SLOPE_Y = 1;
export const SLOPE_X = 2;
export const FUNCTION = 0;
export const TEST_CLOUD = 1;
export const TRIAL_CLOUD = 2;
/** 1 for moments against the functions, 4 with those against their curls, 7 with the functions times the normal. */
export const CHANNELS = 3;
/** Where the moments of the test side start, and then those of the trial side. */
export const MOMENTS = 4;
export const EXPANSION = 6;

/** Functions whose quadrature terms are listed at once, and then serve every cross. */
export const FUNCTIONS_AT_ONCE = 16;
