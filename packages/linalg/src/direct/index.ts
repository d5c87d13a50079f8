export { type Analysis, analyze } from "./analysis";
export { type LdltFactor, type LdltOptions, ldlt } from "./ldlt";
export { nestedDissection, type OrderingOptions } from "./ordering";
