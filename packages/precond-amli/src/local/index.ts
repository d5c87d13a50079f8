export { type Basis, type LocalCbs, localCbs, type Patch } from "./cbs";
export { halvingCbs, massCbsBound, squareFluxCbs, stiffnessCbsBound } from "./closed-forms";
export {
  type CbsStatistics,
  discontinuousCbs,
  randomDiscontinuousCbs,
  type SuperelementOptions,
} from "./discontinuous";
export { type Optimality, optimalDegrees } from "./optimality";
export { linePivotSpectrum, type TriangleOptions, trianglePatch } from "./triangle";
