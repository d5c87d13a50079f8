import type { SparseMatrix } from "@proj/linalg";

/**
 * Makes the prolongation to a level from the next coarser one, given the level's matrix and its number, the finest
 * being 0. The hierarchy takes the result over. A prolongation without columns ends the hierarchy.
 */
export type Coarsening = (matrix: SparseMatrix, level: number) => SparseMatrix;
