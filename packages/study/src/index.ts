export { type App, type CheckResult, defineApp } from "./app/app";
export type { PointEvent, ProblemInput, Solution, SolveOptions } from "./app/call";
export type {
  AppDefinition,
  Assessment,
  BaseProblem,
  Context,
  RunOutput,
  Share,
  Sharing,
  SpectrumDefinition,
} from "./app/definition";
export type { Plugin, PluginPart } from "./app/plugins";
export type { Bounds, Boxes } from "./expression/enclosure";
export { Expression, type Factors } from "./expression/expression";
export type { Points } from "./expression/sample";
export type { JsonSchema } from "./problem/outline";
export type { ReportDefinition, Views, WrittenData } from "./report/definition";
export { reportOf } from "./report/files";
export type { OutputFile, Parameters, Result, Run, RunReport } from "./results/result";
export { counted, formatNumber } from "./results/summary";
export { type Cell, csvFile, type Table } from "./results/tables";
export { checked } from "./schema/checked";
export { type ExpressionOptions, expression } from "./schema/expression";
export { groupName, oneOrMany, quantityList, vector } from "./schema/lists";
export { type MeshSpec, meshSchema } from "./schema/mesh";
export { complexQuantity, integer, type Limits, quantity } from "./schema/numbers";
export { type PluginPreconditioner, partName, pluginPreconditioner, preconditionerName } from "./schema/parts";
export { outputsSchema, section, solverSchema } from "./schema/settings";
export { type SignalFile, type SignalSpecs, signalsSchema } from "./schema/signals";
export { columnSchema, tableKeys } from "./schema/table";
export { periodicSignal, type SignalRecord } from "./signals/record";
export type { Signal, Signals } from "./signals/signal";
export { readTable, type TableFile, type TableOptions } from "./tables/read-table";
export type { Dimension, Measure } from "./units/dimensions";
