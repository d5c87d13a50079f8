import { panelEnds } from "../data/hints";
import { adaptPanels } from "./panels";
import { analysisMatrix } from "./series";

/** Fourier analysis in time, as a value for packages that take it as an argument. */
export const timeAnalysis = { adaptPanels, analysisMatrix, panelEnds } as const;
