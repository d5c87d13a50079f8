import { adaptRule } from "./rule";
import { analysisMatrix } from "./series";

/** Fourier analysis in time, as a value for packages that take it as an argument. */
export const timeAnalysis = { adaptRule, analysisMatrix } as const;
