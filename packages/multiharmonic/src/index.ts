export { type Points, pointwise, type SpaceTimeFunction } from "./data/function";
export { type HarmonicLoads, harmonicLoads, type LoadOptions } from "./data/loads";
export type { SolverOptions } from "./solve/batches";
export { type OptimalControl, optimalControl } from "./solve/control";
export { type BlockSolver, directSolver, type ShiftedInverses } from "./solve/inverses";
export type { ControlOptions } from "./solve/optimality";
export { type Simulation, type SimulationOptions, simulate } from "./solve/simulate";
export { type DiffusionOptions, type PeriodicDiffusion, periodicDiffusion } from "./system";
export { angularFrequencies, type Spectrum, synthesize } from "./time/series";
