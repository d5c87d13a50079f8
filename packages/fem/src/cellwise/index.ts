export { type AdaptOptions, defaultTolerance } from "./adapt";
export type { Boxes, Enclosure, PlainFunction, Points, Ranges, SpatialFunction, Switch } from "./function";
export {
  type CellwiseProjection,
  cellwiseGradientLoads,
  cellwiseLoads,
  type ProjectionOptions,
  projectCellwise,
} from "./project";
export { CellwiseRule } from "./rule";
export { drawScouts, type Scouts } from "./scouts";
export { SimplexList, type Simplices, takeSimplices } from "./simplices";
export { loadSink, squareSink, storeSink } from "./sinks";
export type { FitSink } from "./survey";
