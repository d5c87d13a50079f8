export { CancelledError, ConvergenceError, InputError, KernelError, MemoryError } from "./errors";
export { parallelKernel, serialKernel } from "./kernels/kernel";
export type { KernelModule } from "./kernels/module";
export type { NumericArray } from "./memory/block";
export { formatBytes, memoryLimit, memoryUsage, requireMemory } from "./memory/heaps";
export { Resource, Scope } from "./memory/scope";
export { CancelFlag, Monitor, type MonitorOptions, type Progress, type ProgressEvent, partOf } from "./progress";
export { createRuntime, type Runtime, type RuntimeOptions, threadCount } from "./runtime";
export type { Range } from "./threads/pool";
