export { type Complex, complex, type Scalar } from "./complex";
export * from "./dense/index";
export * from "./direct/index";
export { type EigenOptions, type EigenReport, type EigenResult, lowestEigenpairs } from "./eigen/lobpcg";
export { type MarketOptions, readMatrixMarket, readMatrixMarketVectors, type Symmetry } from "./formats/read-market";
export { writeMatrixMarket } from "./formats/write-market";
export { type CgOptions, cg, cocg, flexibleCg } from "./krylov/cg";
export { type GmresOptions, gmres } from "./krylov/gmres";
export { type EigenvalueRange, extremeEigenvalues, type LanczosOptions } from "./krylov/lanczos";
export { minres } from "./krylov/minres";
export {
  type KrylovMethod,
  type KrylovOptions,
  type KrylovReport,
  type KrylovResult,
  type LaneReport,
  reductionFactor,
  worstOf,
} from "./krylov/solve";
export { image, type Operator, type Preconditioner, requireOperands } from "./operators/operator";
export { perLane } from "./operators/per-lane";
export { diagonalMatrix, linearCombination, product, products } from "./sparse/algebra";
export { type BlockColouring, colourBlocks } from "./sparse/colouring";
export { type IluFactor, ilu } from "./sparse/ilu";
export { type ProductOptions, SparseMatrix } from "./sparse/matrix";
export { accumulateCounts, overPattern, requireOnePattern, type SparsePattern, samePattern } from "./sparse/pattern";
export { Pencil } from "./sparse/pencil";
export { connectedPieces, type Pieces } from "./sparse/pieces";
export { Renumbering } from "./sparse/renumbering";
export { submatrices, submatrix, transpose } from "./sparse/selection";
export { fromTriplets, type Triplets } from "./sparse/triplets";
export {
  type Coefficients,
  combine,
  copy,
  copyLanes,
  dots,
  type LaneMove,
  norms,
  scale,
  scaleRows,
} from "./vectors/arithmetic";
export {
  asReal,
  clear,
  entry,
  type Field,
  requireShape,
  rowRange,
  type Shape,
  uninitialized,
  type Vectors,
  vectors,
  widthOf,
  zeros,
} from "./vectors/vectors";
