export {
  adjointDoubleLayer,
  combination,
  doubleLayer,
  hypersingular,
  identity,
  type Roles,
  singleLayer,
} from "./algebra/elementary";
export { potential } from "./algebra/potential";
export { type ProjectOptions, project, type SurfaceData } from "./algebra/project";
export { type Solution, type SolveOptions, solve } from "./algebra/solve";
export { type SurfaceFunction, stack, surfaceFunction } from "./algebra/surface-function";
export { assembleTogether, blocks, type SurfaceOperator } from "./algebra/surface-operator";
export { type BurtonMiller, burtonMiller } from "./formulations/burton-miller";
export {
  type CalderonOptions,
  type CalderonPreconditioner,
  calderonPreconditioner,
  calderonProjector,
} from "./formulations/calderon";
export type { TraceSpaces } from "./formulations/traces";
export {
  type Equation,
  type GreensFunction,
  type GreenValues,
  helmholtz,
  laplace,
  modifiedHelmholtz,
} from "./green/green";
export * from "./hmatrix/index";
export {
  type AssemblyOptions,
  assemblyCost,
  boundaryOperators,
  type Combination,
  layerOperators,
} from "./operators/assemble";
export type { BoundaryOperator } from "./operators/boundary-operator";
export { DenseOperator } from "./operators/dense-operator";
export { type AssemblyCost, boundaryOperatorBytes } from "./operators/storage";
export {
  type Densities,
  type LayerPotential,
  layerPotential,
  type PointOptions,
  type PotentialValues,
} from "./potentials/layer-potential";
export type { PairQuadrature } from "./quadrature/pair-rules";
export { dualSpace } from "./spaces/dual-space";
export { type FunctionSpace, type Spaces, type Subspace, withoutRim } from "./spaces/function-space";
export type { SpacePair } from "./surface/spaces";
