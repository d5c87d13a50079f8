export { type Points, pointwise, type SpaceTimeFunction } from "./function";
export { type DataOptions, type DataPiece, gradientLoads, HarmonicData, harmonicData } from "./harmonic-data";
export { type PointHarmonics, pointHarmonics } from "./points";
