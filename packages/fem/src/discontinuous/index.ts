export type { CoefficientMatrix, PointCoefficient, Product } from "../assembly/forms";
export { cubeElement } from "../elements/cube";
export type { Functionals } from "../elements/element";
export { cellRule } from "../quadrature/cell";
export { brokenSpace, discontinuous, piecewiseConstant } from "../spaces/broken";
export type { AnySpace } from "../spaces/space";
