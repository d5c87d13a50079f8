import { InputError } from "@proj/runtime";

/** The entries that are not zero, by their places. */
export type IntegerVector = Map<number, number>;

/** Within 32 bits every sum here is exact, or so large that it fails this check. */
export function exact(value: number): number {
  if ((value | 0) === value) return value;
  throw new InputError(
    "The cohomology of this mesh needs integers of more than 32 bits.",
    "Check that its cells form a body or a surface. `reorder` may give smaller ones.",
  );
}

export function addEntry(vector: IntegerVector, place: number, term: number): void {
  const sum = exact((vector.get(place) ?? 0) + term);
  if (sum === 0) vector.delete(place);
  else vector.set(place, sum);
}

/** y += factor x */
export function addMultiple(y: IntegerVector, factor: number, x: IntegerVector): void {
  for (const [place, value] of x) addEntry(y, place, factor * value);
}
