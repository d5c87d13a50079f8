export { type DiscontinuousOptions, discontinuousSplitting, type FaceForm } from "./discontinuous";
export { type FluxOptions, fluxSplitting } from "./flux";
export { linewiseIlu } from "./linewise-ilu";
export { reactionDiffusionSplitting } from "./reaction-diffusion";
export {
  type Cycling,
  type Guarantee,
  type ReactionDiffusion,
  reactionDiffusionGuarantee,
} from "./reaction-diffusion-proof";
export type { Interpolation } from "./superelements";
export type { CoarsestLevel } from "./unknowns";
