// Krylov methods on the optimality system of each harmonic.
import {
  type Complex,
  combine,
  complex,
  copy,
  gmres,
  type KrylovMethod,
  linearCombination,
  minres,
  norms,
  type Preconditioner,
  type SparseMatrix,
  uninitialized,
  zeros,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import {
  blockOperator,
  blocksOf,
  byHarmonic,
  COUPLED_LANES,
  inBatches,
  keepLanes,
  type SolverOptions,
  significant,
} from "./batches";
import { blockDiagonal, diagonalScale } from "./block-diagonal";
import { stateShifts } from "./forcing";
import { directSolver } from "./inverses";
import { type ControlOptions, type ControlRoute, naturalScale, OptimalitySystem } from "./optimality";
import type { Tracking } from "./problem";

/** Does the set-up that all harmonics share, and returns the preconditioned method for those of a batch. */
type Method = (
  optimality: OptimalitySystem,
  options: ControlOptions,
  scope: Scope,
) => (shifts: Complex[], batch: Scope) => KrylovMethod;

/** PRESB (Axelsson, Neytcheva and Ahmad, 2014). With exact blocks the eigenvalues are real and lie in [1/2, 1]. */
const presb: Method = (optimality, options, scope) => {
  const { upper, tracking } = optimality;
  const { definite, capacity } = tracking.system;
  const sum = linearCombination([
    [1, upper],
    [1, definite],
  ]);
  const inverses = scope.own(blocksOf(options)(scope.own(sum), capacity));
  return (shifts, batch) => {
    const [forward, adjoint] = [shifts, shifts.map(complex.conj)].map((z) => batch.own(inverses.at(z)));
    const work = uninitialized({ rows: upper.rows, lanes: shifts.length, field: "complex" }, batch);
    const preconditioner = blockOperator(upper.rows, "complex", ([r1, r2], [y, q]) => {
      combine(1, r1, 1, r2, work);
      forward.apply(work, y);
      copy(r1, work);
      upper.apply(y, work, { accumulate: true, factor: -1 });
      adjoint.apply(work, q);
      combine(1, q, 1, y);
    });
    const weights = optimality.weights(shifts);
    return (A, b, krylov) => gmres(A, b, { ...krylov, preconditioner, weights, flexible: true, restart: 12 });
  };
};

/** Approximate inverses of the whole optimality system, in which another matrix may stand for its lower block. */
export function saddleInverses(
  { tracking, upper }: OptimalitySystem,
  options: SolverOptions,
  scope: Scope,
): (shifts: readonly Complex[], lower: SparseMatrix) => Preconditioner {
  const { definite, capacity } = tracking.system;
  const inverses = scope.own(blocksOf(options)(definite, capacity));
  const saddle = inverses.saddle?.bind(inverses) ?? scope.own(directSolver(definite, capacity)).saddle;
  return (shifts, lower) => saddle(shifts, upper, lower);
}

const wholeSystem: Method = (optimality, options, scope) => {
  const inverses = saddleInverses(optimality, options, scope);
  return (shifts, batch) => {
    const preconditioner = batch.own(inverses(shifts, optimality.lower));
    const weights = optimality.weights(shifts);
    return (A, b, krylov) => gmres(A, b, { ...krylov, preconditioner, weights, restart: 50 });
  };
};

const minimalResidual: Method = (optimality, options, scope) => {
  const diagonal = blockDiagonal(optimality, options, scope);
  return (shifts, batch) => {
    const preconditioner = diagonal(shifts, batch);
    return (A, b, krylov) => minres(A, b, { ...krylov, preconditioner });
  };
};

const coupled =
  (method: Method, scaleOf: (tracking: Tracking, options: ControlOptions) => number = naturalScale): ControlRoute =>
  (tracking, loads, unknowns, options) => {
    using scope = new Scope();
    const { system } = tracking;
    const optimality = scope.own(new OptimalitySystem(tracking, scaleOf(tracking, options)));
    const sources = loads.source && norms(loads.source);
    const harmonics = significant(
      norms(loads.target).map((size, k) => Math.hypot(size / optimality.alpha, sources?.[k] ?? 0)),
    );
    for (const each of [unknowns.state, unknowns.demand]) keepLanes(harmonics, each);
    const methodFor = method(optimality, options, scope);
    const reports = inBatches(
      harmonics,
      options,
      ({ members, inward, outward, scope: batch, krylov }) => {
        const shifts = stateShifts(system, members);
        const A = optimality.operator(shifts);
        const [b, x] = [0, 1].map(() => zeros({ rows: A.rows, lanes: members.length, field: "complex" }, batch));
        optimality.packLoads(loads, b, inward);
        optimality.pack(unknowns, x, inward);
        const { report } = methodFor(shifts, batch)(A, b, { ...krylov, solution: x });
        optimality.unpack(x, unknowns, outward);
        return report.lanes;
      },
      COUPLED_LANES,
    );
    return byHarmonic(system.spectrum.harmonics, harmonics, reports);
  };

export const byPresb: ControlRoute = /* @__PURE__ */ coupled(presb);
export const byWholeSystem: ControlRoute = /* @__PURE__ */ coupled(wholeSystem);
export const byMinres: ControlRoute = /* @__PURE__ */ coupled(minimalResidual, diagonalScale);
