export { type Complex, complex, type Scalar } from "./complex";
export * from "./dense/index";
export * from "./direct/index";
export { image, type Operator, type Preconditioner, requireOperands } from "./operators/operator";
export { type ProductOptions, SparseMatrix } from "./sparse/matrix";
export { accumulateCounts, overPattern, type SparsePattern, samePattern } from "./sparse/pattern";
export { fromTriplets, type Triplets } from "./sparse/triplets";
export {
  type Coefficients,
  clear,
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
