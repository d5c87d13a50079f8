export { type AggregationOptions, smoothedAggregation } from "./coarsening/aggregation";
export type { Coarsening } from "./coarsening/coarsening";
export { constrainProlongations } from "./coarsening/constrain";
export { type SaddleCycle, type SaddleOptions, saddleCycle } from "./cycle/saddle-cycle";
export { type CycleOptions, type VCycle, vCycle } from "./cycle/v-cycle";
export { type CoarsenOptions, coarsen, galerkin, type Hierarchy, type Level } from "./hierarchy";
