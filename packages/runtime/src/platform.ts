import type * as NodeThreads from "node:worker_threads";

// Node's modules come through `getBuiltinModule`, which is synchronous and which bundlers do not follow.
const node = (): NodeJS.Process | undefined =>
  typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined;

export function nodeThreads(): typeof NodeThreads | undefined {
  return node()?.getBuiltinModule("node:worker_threads");
}

export function canShareMemory(): boolean {
  return typeof SharedArrayBuffer !== "undefined" && globalThis.crossOriginIsolated !== false;
}

/** A page's main thread may not block. */
export function canWait(): boolean {
  return node() !== undefined || typeof document === "undefined";
}

export function coreCount(): number {
  return node()?.getBuiltinModule("node:os").availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** Bytes that the machine, or the container, has. A browser may not say; 8 GiB is assumed then. */
export function machineMemory(): number {
  const process = node();
  if (process) return Math.min(process.getBuiltinModule("node:os").totalmem(), process.constrainedMemory() || Infinity);
  return ((globalThis.navigator as { deviceMemory?: number } | undefined)?.deviceMemory ?? 8) * 2 ** 30;
}
