import {
  type BoundaryOptions,
  boundary,
  type CochainComplex,
  cohomology,
  type Degree,
  d,
  expand,
  freeSimplices,
  integrate,
} from "@proj/dec";

/**
 * The number of generators, if they are closed, vanish where they should and are dual to true cycles; else NaN.
 * Duality proves that they are independent, and that they span all integer classes if there are enough of them.
 */
export function certifiedRank(complex: CochainComplex, k: Degree, options: BoundaryOptions = {}): number {
  const { cocycles, cycles } = cohomology(complex, k, options);
  const [free, freeBelow] = [k, Math.max(0, k - 1)].map(
    (degree) => new Set(freeSimplices(complex, degree as Degree, options)),
  );
  const sound = cocycles.every((cocycle, i) => {
    const z = expand(cocycle);
    return (
      cocycle.simplices.every((simplex) => free.has(simplex)) &&
      (k === complex.mesh.dimension || d(z as never).data.every((value) => value === 0)) &&
      (k === 0 || boundary(cycles[i] as never).simplices.every((simplex) => !freeBelow.has(simplex))) &&
      cycles.every((cycle, j) => integrate(z, cycle)[0][0] === Number(i === j))
    );
  });
  return sound && cycles.length === cocycles.length ? cocycles.length : Number.NaN;
}
