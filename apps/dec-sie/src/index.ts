export { app, check, solve } from "./app";
export type {
  CrossSections,
  Emission,
  FarFieldValue,
  MuellerValue,
  ProbeValue,
  ScatteringReport,
} from "./results/report";
