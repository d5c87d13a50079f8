export { type AggregationOptions, smoothedAggregation } from "./coarsening/aggregation";
export type { Coarsening } from "./coarsening/coarsening";
export { constrainProlongations } from "./coarsening/constrain";
export { type Aggregates, type PairwiseOptions, pairwiseAggregates } from "./coarsening/pairwise";
export { type SaddleCycle, type SaddleOptions, saddleCycle } from "./cycle/saddle-cycle";
export { type GaussSeidel, gaussSeidel } from "./cycle/smoother";
export { type CycleOptions, type VCycle, vCycle } from "./cycle/v-cycle";
export { type CoarsenOptions, coarsen, type Hierarchy, type Level } from "./hierarchy";
