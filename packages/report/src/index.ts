export type {
  Answer,
  Answers,
  Axis,
  Block,
  Chart,
  Choice,
  Listing,
  Mark,
  Notes,
  Report,
  Section,
  Series,
  Stack,
  Table,
} from "./blocks";
export { notes } from "./blocks";
export { renderReport } from "./document/render";
export { cutOf, type Plane } from "./fields/cut";
export { meshBlocks } from "./fields/mesh-blocks";
export type { Patch, PatchOptions } from "./fields/patch";
export { decibels, type PatternOptions, patternScene } from "./fields/pattern";
export {
  axesAcross,
  type Field,
  type FieldStyle,
  fieldOf,
  type Part,
  partOf,
  type Scene,
  sheet,
  type Triangles,
  type View,
} from "./fields/scene";
export { middlePlanes, nameOfPlane, type Sights, sightsOf, thinningOf } from "./fields/sights";
export { surfaceOf } from "./fields/surface";
export { formatBound, formatNumber, formatPoint, formatQuantity, rangeOf, spread, withUnit } from "./numbers";
export { residualCharts } from "./residuals";
export { type AxisOf, acrossRuns, nameOfRun, type SweptRun, sweptParameters } from "./sweep";
