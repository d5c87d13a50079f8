import { type App, defineApp, type Parameters } from "@proj/study";
import { SPEED_OF_LIGHT } from "./constants";
import { problemSchema } from "./problem/schema";
import { report } from "./report/definition";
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
  spectrum: {
    keys: ["frequency", "wavelength"],
    answers: [
      "crossSections",
      "monostatic",
      "absorbedPower",
      "power",
      "purcellFactor",
      "radiativeFactor",
      "farField",
      "mueller",
      "probes",
    ],
    parameters: (key, value): Parameters =>
      key === "frequency" ? { frequency: value } : { frequency: SPEED_OF_LIGHT / value, wavelength: value },
  },
  report,
});

export const { solve, check } = app;
