import type { Chain, IntegerCochain } from "../cochains/chain";
import type { CochainComplex, Degree } from "../cochains/kind";
import { type BoundaryOptions, fixedSimplices } from "../topology/fixed";
import { Reduction } from "./reduction";

export interface Cohomology<K extends Degree> {
  /** A basis over the integers, torsion aside, of the closed cochains less the exact ones. */
  readonly cocycles: readonly IntegerCochain<K>[];
  /** Cocycle i has the integral 1 over cycle i, and 0 over the others. A cycle may end on `zeroOn`. */
  readonly cycles: readonly Chain<K>[];
  /** The orders of finite cyclic groups whose sum is the torsion, such as [2] in degree 2 on a Klein bottle. */
  readonly torsion: readonly number[];
}

/** Generators of the integer cohomology of this degree, relative to `zeroOn`. No coordinate and no rounding enters. */
export function cohomology<K extends Degree>(
  complex: CochainComplex,
  degree: K,
  options: BoundaryOptions = {},
): Cohomology<K> {
  complex.count(degree);
  const reduction = new Reduction(complex, fixedSimplices(complex, options));
  return {
    cocycles: reduction.cocycles(degree).map((values) => ({ ...values, complex, degree, side: "sparse" })),
    cycles: reduction.cycles(degree).map((values) => ({ ...values, complex, degree, side: "chain" })),
    torsion: reduction.remainders[degree].torsion,
  };
}

/** The rank of the cohomology of each degree. For a solid: its pieces, its tunnels, its cavities, and 0. */
export function bettiNumbers(complex: CochainComplex, options: BoundaryOptions = {}): number[] {
  return new Reduction(complex, fixedSimplices(complex, options)).remainders.map(({ generators }) => generators.length);
}
