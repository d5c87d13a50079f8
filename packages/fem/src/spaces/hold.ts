import { Scope, threadCount } from "@proj/runtime";
import { touchPages } from "../generated/pages";

/** Below this, a copy takes no longer than waking the pool. */
const LARGE = 2 ** 20;

/**
 * `scope.hold`, faster for a large ordinary array. Only this thread can copy it, but most of the time goes into getting
 * fresh pages from the system, and all threads can do that first.
 */
export function holdLarge<T extends Float64Array | Int32Array>(scope: Scope, array: T): T {
  if (array.byteLength >= LARGE && threadCount() > 1 && array.buffer instanceof ArrayBuffer) {
    using trial = new Scope();
    const words = trial.array(Int32Array, array.byteLength / 4, { zero: false });
    touchPages({ count: Math.ceil(words.length / 1024), grain: 128 }, { words });
  }
  return scope.hold(array);
}
