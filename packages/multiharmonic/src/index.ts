export * from "./data/index";
export * from "./solve/index";
export { type DiffusionOptions, type PeriodicDiffusion, periodicDiffusion } from "./system";
export { timeAnalysis } from "./time/as-value";
export { angularFrequencies, type Spectrum, synthesize } from "./time/series";
export { type SettleOptions, settleTransfer, type TransferTerms } from "./transfer/settle";
export { modulated, transferRange, VaryingTransfer } from "./transfer/varying";
