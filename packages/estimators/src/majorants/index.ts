export type { Bound } from "./bound";
export {
  type ControlHarmonic,
  type ControlNorms,
  type ControlResiduals,
  controlResiduals,
  type EquationNorms,
} from "./control-residuals";
export {
  type ControlErrorMajorants,
  type CostWeights,
  controlErrorMajorants,
  costGapIndicators,
  costMajorant,
  costMinorant,
} from "./cost";
export { type ErrorNorms, errorNorms, type KnownField } from "./error-norms";
export {
  frequencyRobustFlux,
  type GlobalEquilibration,
  globalEquilibration,
  type MinimisingOptions,
  minimisingFlux,
} from "./fluxes";
export {
  energyMajorant,
  fullEnergyMajorant,
  gradientMajorant,
  leastEnergyMajorant,
  normMajorant,
  robustEnergyMajorant,
  seminormMajorant,
  sobolevMajorant,
} from "./forward";
export {
  type ForwardHarmonic,
  type ForwardNorms,
  type ForwardOptions,
  type ForwardResiduals,
  forwardResiduals,
} from "./forward-residuals";
export type { FluxSolverOptions } from "./mixed";
export {
  adjointMajorant,
  balancedMajorant,
  optimalityNormMajorant,
  optimalitySeminormMajorant,
  stateMajorant,
} from "./optimality";
export type { HarmonicFlux, MajorantConstants, MajorantOptions, ResidualNorms } from "./survey";
export { sufficientHarmonics, truncationRemainders } from "./truncation";
