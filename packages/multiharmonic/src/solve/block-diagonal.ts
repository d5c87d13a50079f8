// The block diagonal preconditioners for MINRES of Kollmann and Kolmbauer (2011) and Wolfmayr (2014, 2020).
import { diffusivityRange, extremes } from "@proj/fem";
import {
  type Complex,
  cg,
  clear,
  complex,
  diagonalMatrix,
  linearCombination,
  type Operator,
  Pencil,
  type Preconditioner,
  type Scalar,
  scale,
  uninitialized,
  type Vectors,
} from "@proj/linalg";
import { InputError, type Scope } from "@proj/runtime";
import { blockOperator, blocksOf, solveSymmetric, twice } from "./batches";
import type { ControlOptions, OptimalitySystem } from "./optimality";
import type { Tracking } from "./problem";

/** The preconditioner for harmonics with these shifts, in arrays that `scope` owns. */
type Diagonal = (shifts: readonly Complex[], scope: Scope) => Preconditioner;

/** Inner solves this accurate keep the preconditioner symmetric. */
const INNER = { tolerance: 1e-12, maxIterations: 200, mustConverge: false };

function kindOf({ observation, actuation }: Tracking, { diagonal }: ControlOptions): ControlOptions["diagonal"] {
  return diagonal ?? (observation === actuation ? "shifted" : "energy");
}

/** The alpha of the optimality system for which both blocks of the preconditioner are the same. */
export function diagonalScale(tracking: Tracking, options: ControlOptions): number {
  if (kindOf(tracking, options) !== "energy") return Math.sqrt(tracking.regularization);
  const { space, diffusion } = tracking.system;
  const byCapacity = options.scaling === "capacity";
  const [least] = extremes(byCapacity ? diffusion.capacity : diffusivityRange(space.mesh, diffusion.diffusivity)[0]);
  if (least > 0) return 1 / least;
  throw new InputError("The capacity is zero in places, so it cannot be scaled to 1.", "Scale by the diffusivity.");
}

/** The one diffusivity of a problem whose Schur complements are polynomials in M^-1 K. */
function requireOneMaterial({ system, gradient, actuation, problem }: Tracking): number {
  const { diffusivity, boundary } = system.diffusion;
  const values = diffusivityRange(system.space.mesh, diffusivity).flatMap(extremes);
  const uniform = values.every((value) => value === values[0]) && system.capacity === system.mass;
  const everywhere = actuation === system.mass && !problem.observe?.cells?.includes(0);
  const transfers = boundary?.transfer.some((alpha, facet) => alpha > 0 && !boundary.fixed[facet]);
  if (gradient && uniform && everywhere && !transfers && system.floating.length === 0) return values[0];
  throw new InputError(
    "The Schur preconditioners need the gradient observed and the control acting everywhere, in one isotropic material with a fixed boundary and no transfer.",
    'Use the diagonal "energy", or the method "coupled".',
    "solver",
  );
}

/**
 * With X = M^-1 K, both Schur complements contain X^2 + X / (lambda nu) + w^2. Its roots are -a and -b, so each is
 * inverted exactly by (K + a M)^-1 and (K + b M)^-1 around one product.
 */
function schur({ tracking, alpha }: OptimalitySystem, options: ControlOptions, outer: Scope): Diagonal {
  const nu = requireOneMaterial(tracking);
  const { stiffness: K, mass: M } = tracking.system;
  const inverses = outer.own(blocksOf(options)(K, M));
  const jacobi = outer.own(diagonalMatrix(M.diagonal().map((value) => 1 / value)));
  const half = 1 / (2 * tracking.regularization * nu);
  return (shifts, scope) => {
    const solver = (z: Scalar[]): Operator["apply"] => {
      const preconditioner = scope.own(inverses.at(z));
      return (r, solution) => {
        clear(solution);
        solveSymmetric(new Pencil(K, M, z), r, { ...INNER, preconditioner, solution });
      };
    };
    const w = shifts.map(complex.abs);
    const a = w.map((each) => complex.add(half, complex.sqrt((half - each) * (half + each))));
    const [first, second] = [a, a.map((root, lane) => complex.div(w[lane] ** 2, root))].map(solver);
    const work = uninitialized({ rows: K.rows, lanes: shifts.length, field: "complex" }, scope);
    const complement = (middle: typeof K, factor: number, r: Vectors, out: Vectors): void => {
      first(r, out);
      middle.apply(out, work, { factor: factor / alpha });
      second(work, out);
    };
    if (options.diagonal === "state-schur") {
      return blockOperator(K.rows, "complex", ([r1, r2], [y, q]) => {
        complement(M, 1, r1, y);
        clear(q);
        cg(M, r2, { ...INNER, preconditioner: jacobi, norm: "preconditioner", solution: q });
        scale(alpha, q);
      });
    }
    const energy = scope.own(inverses.at(w.map(() => 0)));
    return blockOperator(K.rows, "complex", ([r1, r2], [y, q]) => {
      energy.apply(r1, y);
      scale(alpha * nu, y);
      complement(K, 1 / nu, r2, q);
    });
  };
}

/** For a system scaled by `diagonalScale`. */
export function blockDiagonal(optimality: OptimalitySystem, options: ControlOptions, outer: Scope): Diagonal {
  const { tracking, alpha } = optimality;
  const kind = kindOf(tracking, options);
  if (kind === "adjoint-schur" || kind === "state-schur") return schur(optimality, options, outer);
  const { definite, mass, capacity } = tracking.system;
  const region = tracking.observation === tracking.actuation ? tracking.actuation : mass;
  const fixed = linearCombination([
    [1, definite],
    [kind === "shifted" ? 1 / alpha : 0, region],
  ]);
  const inverses = outer.own(blocksOf(options)(outer.own(fixed), capacity));
  return (shifts, scope) => twice(scope.own(inverses.at(shifts.map(complex.abs))));
}
