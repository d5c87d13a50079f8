export type { Supports } from "./cluster-tree";
export { type HMatrixOptions, hMatrix, type MatrixEntries } from "./from-entries";
export type { HMatrix, InexactProductOptions } from "./hmatrix";
