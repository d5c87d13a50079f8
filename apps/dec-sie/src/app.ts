import { type App, defineApp } from "@proj/study";
import { problemSchema } from "./problem/schema";
import { type ScatteringReport, summarize } from "./results/report";
import { checkScattering } from "./scattering/check";
import { solveScattering } from "./scattering/solve";

export const app: App<ScatteringReport> = defineApp({
  name: "dec-sie",
  description: "Electromagnetic scattering in open space, with no air mesh",
  schema: problemSchema,
  check: checkScattering,
  solve: solveScattering,
  summarize,
});

export const { solve, check } = app;
