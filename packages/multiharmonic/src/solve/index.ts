export type { SolverOptions } from "./batches";
export { type OptimalControl, optimalControl } from "./control";
export { type BlockSolver, directSolver, type ShiftedInverses } from "./inverses";
export type { ControlOptions } from "./optimality";
export { type Simulation, type SimulationOptions, simulate } from "./simulate";
