export { type BandCost, type BandOptions, bandCost, type ExteriorBand, exteriorBand } from "./band";
export { withCoarseSolve } from "./coarse-solve";
export { type ExteriorOptions, exteriorCost, type RobinExterior, robinExterior } from "./exterior";
export { type CouplingInterface, couplingInterface } from "./interface";
export { type LaneOutcome, type PassOptions, type PassResult, solveInPasses } from "./passes";
export { blockTriangular, type Diagonals, residualWeights } from "./preconditioner";
export { type SeriesOptions, type Solved, solveSeries } from "./series";
export { type CoupledSystem, couple, type Interior, type InteriorBlock, type InteriorLink } from "./system";
