export { type Points, pointwise, type SpaceTimeFunction } from "./function";
export { type HarmonicLoads, harmonicLoads, type LoadOptions } from "./loads";
