export { type BoundaryValueOptions, type BoundaryValues, boundaryValues, type DefectOptions } from "./boundary-values";
export type { BoundaryFunction, BoundaryPiece, TimeAnalysis } from "./data";
export type { BoundaryDefect, DefectNorms } from "./defect";
