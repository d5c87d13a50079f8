import type { LayerPotential } from "@proj/bem";
import {
  blockTriangular,
  type CoupledSystem,
  couple,
  residualWeights,
  robinExterior,
  solveInPasses,
} from "@proj/coupling";
import type { Vectors } from "@proj/linalg";
import { type Monitor, Scope } from "@proj/runtime";
import type { Discretization } from "./discretization";
import { PHI, VolumeEquations } from "./equations";
import type { Plan } from "./plan";
import type { Scene } from "./scene";
import type { SolverSettings } from "./settings";
import { volumeSolvers } from "./volume-solvers";

/** The right-hand sides of one excitation: three complex lanes for a, and one for phi. */
export type Loads = readonly [a: Vectors, phi: Vectors];

export interface Excitations {
  readonly count: number;
  /** Called once for each batch. */
  loads(indices: readonly number[]): Loads[];
}

/** The scattered potentials of one excitation, with the lanes a_x, a_y, a_z and phi. */
export interface Potentials {
  readonly index: number;
  readonly inside: Vectors;
  /** Valid until the next batch is asked for. */
  readonly outside: LayerPotential;
  readonly converged: boolean;
  /** The iterations of each pass. */
  readonly passes: readonly number[];
  readonly residual: number;
  /** True if rounding stopped the solver short of its aim. */
  readonly roundingLimited: boolean;
}

/** The least k for which the passes resolve a, whose rows are of order k beside those of phi. */
const LEAST_RESOLVED = 1e-8;

/** Below that k the rows of a are weighted up, so that they never sink beneath the rounding errors of phi. */
function weightsFor(system: CoupledSystem, { definite, laplacian }: VolumeEquations, k: number): Float64Array {
  const weights = residualWeights(system, { blocks: definite.map((matrix) => matrix.diagonal()), laplacian });
  const factor = Math.max(1, LEAST_RESOLVED / k);
  return weights.map((weight, row) => (row < PHI * system.layout.height ? factor * weight : weight));
}

/** Solves for all excitations with one set-up, a few at a time and in an order of its own. */
export function* solvePotentials(
  discretization: Discretization,
  scene: Scene,
  excitations: Excitations,
  plan: Plan,
  { tolerance, maxIterations }: SolverSettings,
  monitor: Monitor,
): Generator<Potentials[]> {
  using scope = new Scope();
  const equations = monitor.phase("volume", () => scope.own(new VolumeEquations(discretization.space, scene)));
  const exterior = monitor.phase("boundary", (progress) =>
    scope.own(robinExterior(discretization.boundary, { wavenumber: scene.k, progress })),
  );
  const system = couple({ interior: equations.interior, exterior });

  const solvers = monitor.phase("preconditioner", (progress) =>
    volumeSolvers[plan.preconditioner]({ discretization, equations, exterior, scope, progress }),
  );
  for (let index = 0; index < excitations.count; index++) {
    const [loads] = monitor.phase("loads", () => excitations.loads([index]));
    const { solution, passes, ...report } = monitor.phase("solve", (progress) =>
      solveInPasses(system, system.rightHandSide(loads), {
        preconditioner: blockTriangular(system, solvers),
        weights: weightsFor(system, equations, scene.k),
        passes: plan.passes,
        restart: plan.restart,
        tolerance,
        maxIterations,
        mustConverge: false,
        progress,
      }),
    );
    using outside = system.outside(solution);
    yield [
      {
        index,
        inside: system.inside(solution),
        outside,
        passes: passes.map((pass) => pass.iterations),
        roundingLimited: report.residual > tolerance || !passes.every((pass) => pass.converged),
        ...report,
      },
    ];
  }
}
