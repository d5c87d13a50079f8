import {
  type Complex,
  clear,
  combine,
  complex,
  copy,
  copyLanes,
  gmres,
  type KrylovMethod,
  type LaneReport,
  linearCombination,
  minres,
  norms,
  type SparseMatrix,
  scale,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { blockOperator, blocksOf, byHarmonic, halves, inBatches, significant, twice } from "./batches";
import type { ShiftedInverses } from "./inverses";
import { type ControlRoute, optimalityOperator, stateShifts } from "./optimality";

interface Blocks {
  readonly mass: SparseMatrix;
  /** M + sqrt(lambda) K, and its inverses when shifted by the capacity matrix. */
  readonly fixed: SparseMatrix;
  readonly inverses: ShiftedInverses;
}

/** A preconditioned method for the optimality system of a batch. M + B is `fixed` with these shifts. */
type Method = (blocks: Blocks, shifts: Complex[], shape: Vectors, scope: Scope) => KrylovMethod;

/** PRESB (Axelsson, Neytcheva and Ahmad, 2014). With exact blocks the eigenvalues are real and lie in [1/2, 1]. */
const presb: Method = ({ mass, fixed, inverses }, shifts, shape, scope) => {
  const [forward, adjoint] = [shifts, shifts.map(complex.conj)].map((z) => scope.own(inverses.at(z)));
  const work = uninitialized(shape, scope);
  const preconditioner = blockOperator(mass.rows, "complex", ([r1, r2], [y, q]) => {
    combine(1, r1, 1, r2, work);
    forward.apply(work, y);
    copy(r1, work);
    mass.apply(y, work, { accumulate: true, factor: -1 });
    adjoint.apply(work, q);
    combine(1, q, 1, y);
  });
  const weights = new Float64Array(2 * mass.rows);
  const diagonal = fixed.diagonal().map((value) => 1 / Math.sqrt(value));
  for (const offset of [0, mass.rows]) weights.set(diagonal, offset);
  return (A, b, options) => gmres(A, b, { ...options, preconditioner, weights, flexible: true, restart: 12 });
};

/** diag(D, D) with D = M + sqrt(lambda) (K + w C). With exact blocks the condition number is at most sqrt(3). */
const blockDiagonal: Method = ({ inverses }, shifts, _shape, scope) => {
  const preconditioner = twice(scope.own(inverses.at(shifts.map(complex.abs))));
  return (A, b, options) => minres(A, b, { ...options, preconditioner });
};

/** A residual speaks for both halves of the solution unless one is this much smaller than the other. */
const LOPSIDED = 1e-2;

const coupled =
  (method: Method): ControlRoute =>
  (system, { loads, state, control }, options) => {
    using scope = new Scope();
    const root = Math.sqrt(options.regularization);
    const fixed = scope.own(
      linearCombination([
        [1, system.mass],
        [root, system.stiffness],
      ]),
    );
    const blocks = { mass: system.mass, fixed, inverses: scope.own(blocksOf(options)(fixed, system.capacity)) };
    const harmonics = significant(norms(loads));

    const reports = inBatches(
      harmonics,
      options,
      ({ members, inward, outward, scope: batch, krylov }): readonly LaneReport[] => {
        const shifts = stateShifts(system, members);
        const A = optimalityOperator(system, shifts, options.regularization);
        const [b, x] = [0, 1].map(() => zeros({ ...loads, rows: A.rows, lanes: members.length }, batch));
        const [y, q] = halves(x);
        const solve = method(
          blocks,
          shifts.map((z) => complex.mul(root, z)),
          y,
          batch,
        );
        copyLanes(loads, halves(b)[0], inward);
        const { report } = solve(A, b, { ...krylov, solution: x });

        // For extreme lambda the smaller half is lost in the larger one's error, until a correction is solved for.
        const sizes = norms(q);
        const balance = Math.min(...norms(y).map((size, lane) => Math.min(size / sizes[lane], sizes[lane] / size)));
        if (report.converged && balance < LOPSIDED) {
          const correction = uninitialized(x, batch);
          A.apply(x, correction);
          combine(-1, correction, 1, b);
          clear(correction);
          solve(A, b, { ...krylov, solution: correction, tolerance: Math.max(balance, 1e-10), mustConverge: false });
          combine(1, correction, 1, x);
        }
        scale(1 / root, q);
        copyLanes(y, state, outward);
        copyLanes(q, control, outward);
        return report.lanes;
      },
    );
    return byHarmonic(system.spectrum.harmonics, harmonics, reports);
  };

export const byPresb: ControlRoute = /* @__PURE__ */ coupled(presb);
export const byMinres: ControlRoute = /* @__PURE__ */ coupled(blockDiagonal);
