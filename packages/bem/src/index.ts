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
  boundaryOperatorBytes,
  boundaryOperators,
  type Combination,
  layerOperators,
} from "./operators/assemble";
export type { BoundaryOperator } from "./operators/boundary-operator";
export {
  type Densities,
  type LayerPotential,
  layerPotential,
  type PotentialValues,
} from "./potentials/layer-potential";
export type { PairQuadrature } from "./quadrature/pair-rules";
export type { SpacePair } from "./surface/spaces";
