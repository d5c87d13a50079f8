export { type AssemblyOptions, assemble, derivative, lumpedMass, mass, stiffness } from "./assembly/assemble";
export { type Coefficient, type Form, forms, type Operand, type RealCoefficient } from "./assembly/forms";
export * from "./cellwise/index";
export type { CellwiseLinear, PeriodicData } from "./diffusion/data";
export {
  type BoundaryConditions,
  boundaryMeasures,
  conditionsOf,
  type Diffusion,
  energyMatrix,
  fixedFacets,
  floatingComponents,
  requireDiffusion,
} from "./diffusion/diffusion";
export {
  type Diffusivity,
  diffusivityRange,
  eigenvalueRange,
  extremes,
  isTensor,
  requireTensor,
  type TensorCoefficient,
  tensorPart,
} from "./diffusion/diffusivity";
export * from "./discontinuous/index";
export { type Element, type Tabulation, tabulate } from "./elements/element";
export { lagrangeElement } from "./elements/lagrange";
export { whitneyElement } from "./elements/whitney";
export { CellQuadrature, cellQuadrature } from "./fields/cell-quadrature";
export { cellGradients, cellValues, evaluate, locateIn, type PointValues } from "./fields/evaluate";
export { gaussLegendre, type QuadratureRule } from "./quadrature/gauss";
export { simplexRule } from "./quadrature/simplex";
export { boundaryDofs, interiorDofs, type Trace, trace } from "./spaces/boundary";
export { curvedGeometry, flatGeometry, type Geometry, type SpaceOptions } from "./spaces/geometry";
export { dofCoordinates, interpolate, type LagrangeOptions, lagrange } from "./spaces/lagrange";
export { prolongationFrom, prolongations } from "./spaces/prolongation";
export { Space, type SpaceParts } from "./spaces/space";
export { whitney } from "./spaces/whitney";
