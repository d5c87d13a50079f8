export { app, check, solve } from "./app";
export type { FarFieldValue } from "./results/far-field";
export type { ProbeValue } from "./results/probes";
export type { CrossSections, ScatteringReport } from "./results/report";
