import { app } from "./app";

export type { Probe } from "./outputs";
export type { PeriodicRun } from "./solve";
export { app };
export const { solve, check } = app;
