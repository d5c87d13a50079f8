export { type CostBounds, costBounds, type HarmonicBounds } from "./bounds/cost";
export { type ErrorBounds, errorBounds } from "./bounds/error";
export type { ControlApproximation, ControlProblem, LimitedControl } from "./bounds/objective";
export type { BoundaryFlux, BoundOptions, PeriodicProblem, UnrepresentedValues, WidthParts } from "./bounds/problem";
export * from "./constants/index";
export * from "./lifting/index";
export { markBulk } from "./marking";
export { averagedFlux, equilibratedFlux, type FluxReconstruction } from "./residual/flux";
