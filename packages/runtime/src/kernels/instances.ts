import type { RawKernel } from "../threads/board";

/** One thread's instances: an instance sees one memory, so there is one for each pair of module and memory. */
export class Instances {
  private readonly exports: RawKernel[][][] = [];

  of(moduleId: number, module: WebAssembly.Module, heapId: number, memory: WebAssembly.Memory): RawKernel[] {
    this.exports[moduleId] ??= [];
    this.exports[moduleId][heapId] ??= Object.values(
      new WebAssembly.Instance(module, { env: { memory } }).exports,
    ) as RawKernel[];
    return this.exports[moduleId][heapId];
  }
}
