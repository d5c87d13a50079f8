export { type AdaptiveOptions, type AdaptiveSolution, solveAdaptively } from "./adapt";
export {
  type DiscontinuousBounds,
  type DiscontinuousOptions,
  discontinuousBounds,
  type PublishedBounds,
} from "./bounds";
export type { ConformingChoice, ConformingField, DependentChoice, FluxField } from "./choice";
export { conforming, type ProjectionOptions } from "./conforming";
export { type EnergyConstants, energyConstants } from "./constants";
export { continuousVectors, type FluxSpaceOptions, fluxes } from "./fluxes";
export type { MinimiserOptions } from "./minimise";
export type { DiscreteField, Setting } from "./setting";
export type { SolverOptions } from "./solve";
export { type MaximiserOptions, witnesses } from "./witnesses";
