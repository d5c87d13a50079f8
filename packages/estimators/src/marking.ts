import { InputError } from "@proj/runtime";

/** The fewest cells whose indicators make up `share` of their sum (Doerfler, 1996), and all that tie with the last. */
export function markBulk(indicators: Float64Array, share: number): Int32Array {
  if (!(share > 0 && share <= 1))
    throw new InputError(`A share of ${share} cannot be marked.`, "Give a number above 0 and at most 1.");
  const ascending = indicators.toSorted();
  let missing = share * ascending.reduce((sum, value) => sum + value, 0);
  let last = ascending.length - 1;
  while (last > 0 && ascending[last] < missing) missing -= ascending[last--];
  // Cells that differ only by rounding are treated alike, so that symmetric meshes stay symmetric.
  const threshold = ascending[last] * (1 - 1e-9);
  return new Int32Array(indicators.length).map((_, cell) => cell).filter((cell) => indicators[cell] >= threshold);
}
