export {
  type BoxControlOptions,
  boxControl,
  boxResponse,
  type PeriodicBox,
  type SineMode,
  sumOfModes,
} from "./diffusion/box";
export type { ComplexVector, Point } from "./mie/angular";
export { type DipoleEmission, dipoleNearSphere, type SphereDipole } from "./mie/dipole";
export { type CrossSections, type MieSolution, mie } from "./mie/mie";
export type { NearField } from "./mie/near-field";
export type { Layer, LayeredSphere } from "./mie/series";
export { type LogValue, type Riccati, riccatiBessel, sphericalBessel } from "./special/riccati";
