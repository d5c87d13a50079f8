import { InputError } from "@proj/runtime";

function requireShare(share: number): void {
  if (!(share > 0 && share <= 1))
    throw new InputError(`A share of ${share} cannot be marked.`, "Give a number above 0 and at most 1.");
}

/** Cells that differ only by rounding are treated alike, so that symmetric meshes stay symmetric. */
function cellsFrom(indicators: Float64Array, least: number): Int32Array {
  const threshold = least * (1 - 1e-9);
  return new Int32Array(indicators.length).map((_, cell) => cell).filter((cell) => indicators[cell] >= threshold);
}

/** The fewest cells whose indicators make up `share` of their sum (Doerfler, 1996), and all that tie with the last. */
export function markBulk(indicators: Float64Array, share: number): Int32Array {
  requireShare(share);
  const ascending = indicators.toSorted();
  let missing = share * ascending.reduce((sum, value) => sum + value, 0);
  let last = ascending.length - 1;
  while (last > 0 && ascending[last] < missing) missing -= ascending[last--];
  return cellsFrom(indicators, ascending[last]);
}

/** The cells whose indicators are at least `share` of the largest. Indicators are squares, so 0.25 means half the error. */
export function markMaximum(indicators: Float64Array, share: number): Int32Array {
  requireShare(share);
  return cellsFrom(indicators, share * indicators.reduce((largest, value) => Math.max(largest, value), 0));
}
