export {
  type ConstantsOptions,
  type DomainConstants,
  domainConstants,
  friedrichsConstant,
  needsSharpConstants,
} from "./constants";
export type { TraceConstants } from "./trace";
