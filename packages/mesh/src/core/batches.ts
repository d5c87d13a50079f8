const BATCH = 4096;

/** Runs a long loop in short calls, which the engine optimises early and well. */
export function inBatches(count: number, work: (begin: number, end: number) => void): void {
  for (let begin = 0; begin < count; begin += BATCH) work(begin, Math.min(begin + BATCH, count));
}
