import { ConvergenceError, InputError, MemoryError } from "@proj/runtime";

export const STATUS = { solved: 0, fault: 1, badInput: 2, notConverged: 3 } as const;

/** What the engine says when it cannot allocate. Any other RangeError is a fault of ours. */
const OUT_OF_MEMORY =
  /allocation failed|could not allocate|out of memory|invalid (typed )?array (buffer )?length|invalid string length|maximum (memory )?size exceeded/i;

/** The same error, or advice in its place if it is the engine's refusal to allocate. */
export function explained(error: unknown): unknown {
  if (!(error instanceof RangeError && OUT_OF_MEMORY.test(error.message))) return error;
  const remedy = "Use a coarser mesh, fewer outputs, or a machine with more memory.";
  return new MemoryError(`The problem does not fit in memory (${error.message}).`, remedy);
}

export function statusOf(error: unknown): number {
  if (error instanceof InputError) return STATUS.badInput;
  return error instanceof ConvergenceError ? STATUS.notConverged : STATUS.fault;
}
