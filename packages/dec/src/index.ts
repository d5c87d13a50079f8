export type { Coefficient } from "@proj/fem";
export { cochain, d, dualCochain, pairing } from "./cochains/cochain";
export { type DeRhamMapOptions, deRhamMap, pointwise, type SmoothForm } from "./cochains/de-rham-map";
export type { Cochain, CochainComplex, Degree, Kind, Next, Side } from "./cochains/kind";
export type { CochainMap, MapOf } from "./cochains/map";
export { hodgeStar, type ToDual } from "./metric/hodge";
export { laplacian, onVertices, partialDerivative, vertexOperators } from "./metric/vertex-operators";
export { type DeRhamComplex, deRham } from "./topology/complex";
