export type { CoefficientMatrix, PointCoefficient, Product } from "../assembly/forms";
export { cubeElement } from "../elements/cube";
export type { Functionals } from "../elements/element";
export { type ErrorOptions, l2Error, squaredErrors } from "../fields/errors";
export { type FaceOperands, type FaceQuadrature, faceQuadrature } from "../fields/face-quadrature";
export { interpolant, interpolationRule } from "../fields/interpolant";
export { loadVector, type PointFunction, sample } from "../fields/sample";
export { cellRule } from "../quadrature/cell";
export { brokenSpace, discontinuous, piecewiseConstant, rotatedBilinear } from "../spaces/broken";
export { continuous, raviartThomas, splitDofs } from "../spaces/conforming";
export type { AnySpace } from "../spaces/space";
export { parentCells, transferMatrix } from "../spaces/transfer";
export { isBroken, type VectorOptions, vectorSpace } from "../spaces/vector";
export { type BoundaryFunction, sampleBoundary, setBoundaryValues } from "./boundary-data";
export { type InteriorPenaltyDiffusion, type InteriorPenaltyOptions, interiorPenalty } from "./diffusion";
export {
  type LameParameters,
  lameParameters,
  type PlaneStrain,
  type PlaneStrainOptions,
  planeStrain,
} from "./elasticity";
export type { PenaltyOptions } from "./penalty";
export type { ExactSolution, FaceMatrices, InteriorPenalty, ProblemData } from "./scheme";
export { semidefiniteThreshold } from "./threshold";
