import type { CochainComplex, Degree } from "../cochains/kind";
import { indicesOf } from "../topology/fixed";
import { type BasisPair, diagonalize } from "./diagonal";
import type { IntegerVector } from "./integers";
import { type Matching, match, type Pivots } from "./matching";
import { type SparseValues, Substitution } from "./substitution";

const NO_PIVOTS: Pivots = { rows: new Int32Array(0), columns: new Int32Array(0) };

/** What is left of one degree, on its critical simplices. */
interface Remainder {
  /** A basis of the cohomology without its torsion. */
  readonly generators: BasisPair[];
  /** With the matched simplices, a basis of a complement of the cocycles. */
  readonly notClosed: IntegerVector[];
  readonly torsion: number[];
}

/**
 * A complex reduced in exact arithmetic. A matching removes nearly all simplices in linear time, and elimination on
 * the few that are left decides what the matching could not, as it must for some knotted bodies.
 */
export class Reduction {
  readonly matchings: Matching[] = [];
  readonly remainders: Remainder[] = [];

  /** Cochains vanish on the simplices that are `fixed`, which form a subcomplex. */
  constructor(
    private readonly complex: CochainComplex,
    fixed: readonly Uint8Array[],
  ) {
    const n = complex.mesh.dimension;
    for (let k = 0; k <= n; k++) {
      const settled = fixed[k].slice();
      if (k > 0) for (const simplex of this.matchings[k - 1].rows) settled[simplex] = 1;
      this.matchings.push(
        k < n
          ? match(complex.d(k as 0).pattern, complex.dualD((k + 1) as 1).pattern, settled)
          : { ...NO_PIVOTS, critical: indicesOf(settled, 0) },
      );
    }
    const unit = (simplex: number): BasisPair => ({ cochain: new Map([[simplex, 1]]), chain: new Map([[simplex, 1]]) });
    let domain = Array.from(this.matchings[0].critical, unit);
    let torsion: number[] = [];
    for (let k = 0; k <= n; k++) {
      const above = [...(this.matchings[k + 1]?.critical ?? [])];
      const range = above.map(unit);
      const lifted = above.length > 0 && this.liftCochains(k as Degree, domain);
      const entries = lifted
        ? diagonalize(
            above.map((simplex) => lifted.residuals(simplex)),
            domain,
            range,
          )
        : [];
      const [rows, columns] = [new Set(entries.map(({ row }) => row)), new Set(entries.map(({ column }) => column))];
      this.remainders.push({
        generators: domain.filter((_, i) => !columns.has(i)),
        notClosed: domain.filter((_, i) => columns.has(i)).map(({ cochain }) => cochain),
        torsion,
      });
      domain = range.filter((_, i) => !rows.has(i));
      torsion = entries.map(({ value }) => Math.abs(value)).filter((order) => order > 1);
    }
  }

  cocycles(k: Degree): SparseValues[] {
    return this.liftCochains(k, this.remainders[k].generators).vectors();
  }

  /** Dual to the cocycles: the two meet on critical simplices only, where their seeds are dual. */
  cycles(k: Degree): SparseValues[] {
    const { complex } = this;
    const { rows, columns } = this.matchings[k - 1] ?? NO_PIVOTS;
    const seeds = this.remainders[k].generators.map(({ chain }) => chain);
    const backward = { rows: columns.toReversed(), columns: rows.toReversed() };
    return new Substitution(k === 0 ? undefined : complex.dualD(k), complex.count(k), seeds, backward).vectors();
  }

  private liftCochains(k: Degree, basis: readonly BasisPair[]): Substitution {
    const { complex } = this;
    const seeds = basis.map(({ cochain }) => cochain);
    const derivative = k < complex.mesh.dimension ? complex.d(k as 0) : undefined;
    return new Substitution(derivative, complex.count(k), seeds, this.matchings[k]);
  }
}
