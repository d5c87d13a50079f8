import { app } from "./app";

export type { Probe } from "./results/outputs";
export type { PeriodicRun } from "./solve/run";
export { app };
export const { solve, check } = app;
