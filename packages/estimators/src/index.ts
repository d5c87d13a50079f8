export { type BrokenState, brokenErrorBounds } from "./bounds/broken";
export { type ControlConstants, controlConstants } from "./bounds/control-constants";
export { type CostBounds, costBounds, type HarmonicBounds } from "./bounds/cost";
export { type ErrorBounds, errorBounds } from "./bounds/error";
export type { ControlApproximation, ControlProblem, LimitTerms } from "./bounds/objective";
export type {
  BoundaryFlux,
  BoundOptions,
  PeriodicProblem,
  TransferInTime,
  UnrepresentedValues,
  WidthParts,
} from "./bounds/problem";
export * from "./constants/index";
export * from "./discontinuous/index";
export * from "./lifting/index";
export * from "./majorants/index";
export { markBulk, markMaximum } from "./marking";
export { type Condition, certifySolution, type PlainSolution } from "./plain/certify";
export { type Field, seriesData } from "./plain/series-data";
export { averagedFlux, equilibratedFlux, type FluxReconstruction } from "./residual/flux";
