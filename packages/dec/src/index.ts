export type { Coefficient } from "@proj/fem";
export { boundary, type Chain, chain, expand, type IntegerCochain, integrate } from "./cochains/chain";
export { cochain, combination, d, dualCochain, lanesOf, pairing } from "./cochains/cochain";
export type { Cochain, CochainComplex, Degree, Kind, Next, Previous, Side, Sum } from "./cochains/kind";
export type { CochainMap, MapOf } from "./cochains/map";
export { type DeRhamMapOptions, deRhamMap, pointwise, type SmoothForm } from "./fields/de-rham-map";
export { flat, type Place, sharp, type VectorField, vectorField } from "./fields/vector-field";
export { whitneyMap } from "./fields/whitney-map";
export {
  type HarmonicOptions,
  type HodgeDecomposition,
  harmonicForms,
  hodgeDecomposition,
  solvePoisson,
} from "./hodge/decomposition";
export { eigenmodes, type ModeOptions, type Modes } from "./hodge/modes";
export { bettiNumbers, type Cohomology, cohomology } from "./homology/cohomology";
export {
  type CellWeight,
  type CircumcentricStar,
  circumcentricStar,
  dualMeasures,
  type StarReport,
} from "./metric/circumcentric";
export { hodgeStar, type ToDual } from "./metric/hodge";
export { type Metric, type MetricOptions, metric } from "./metric/metric";
export { laplacian, onVertices, partialDerivative, vertexOperators } from "./metric/vertex-operators";
export type { PositiveWeight } from "./metric/weights";
export { interiorProduct } from "./products/interior";
export { wedge } from "./products/wedge";
export { type DeRhamComplex, deRham } from "./topology/complex";
export { type BoundaryOptions, freeSimplices } from "./topology/fixed";
export { type BoundaryComplex, boundaryComplex } from "./topology/surface";
