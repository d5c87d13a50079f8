export type { LimitTerms } from "../limits/projection";
export type { SolverOptions } from "./batches";
export { OptimalControl, optimalControl } from "./control";
export type { Forcing } from "./forcing";
export { type BlockSolver, directSolver, type ShiftedInverses } from "./inverses";
export { type MinresSystem, type MinresSystemOptions, minresSystem } from "./minres-system";
export type { ControlMethod, ControlOptions } from "./optimality";
export type { ControlProblem, Limits } from "./problem";
export { type Simulation, type SimulationOptions, simulate } from "./simulate";
