import {
  blockTriangular,
  type CoupledSystem,
  couple,
  type LaneOutcome,
  residualWeights,
  robinExterior,
  type Solved,
  solveSeries,
} from "@proj/coupling";
import type { Vectors } from "@proj/linalg";
import { type Monitor, type Progress, Scope } from "@proj/runtime";
import { storageOf } from "./compression";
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
export interface Potentials extends LaneOutcome {
  readonly index: number;
  readonly inside: Vectors;
  /** The normal derivative just outside, on the dofs of the trace. */
  readonly flux: Vectors;
}

/** The least k for which the passes resolve a, whose rows are of order k beside those of phi. */
const LEAST_RESOLVED = 1e-8;

/** Below that k the rows of a are weighted up, so that they never sink beneath the rounding errors of phi. */
function weightsFor(system: CoupledSystem, { definite, laplacian }: VolumeEquations, k: number): Float64Array {
  const weights = residualWeights(system, { blocks: definite.map((matrix) => matrix.diagonal()), laplacian });
  const factor = Math.max(1, LEAST_RESOLVED / k);
  for (let row = 0; row < PHI * system.layout.height; row++) weights[row] *= factor;
  return weights;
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
    scope.own(
      robinExterior(discretization.boundary, { wavenumber: scene.k, ...storageOf(plan.compression), progress }),
    ),
  );
  const system = couple({ interior: equations.interior, exterior });

  const solvers = monitor.phase("preconditioner", (progress) =>
    volumeSolvers[plan.preconditioner]({ discretization, equations, exterior, plan, scope, progress }),
  );
  let report: Progress | undefined;
  const batches = solveSeries(system, {
    ...plan.krylov,
    count: excitations.count,
    rightHandSides: (indices) => monitor.phase("loads", () => system.rightHandSide(...excitations.loads(indices))),
    preconditioner: blockTriangular(system, solvers),
    weights: scope.hold(weightsFor(system, equations, scene.k)),
    tolerance,
    maxIterations,
    mustConverge: false,
    progress: (fraction) => report?.(fraction),
  });
  scope.own({ dispose: () => batches.return(undefined) });
  for (let done = 0; done < excitations.count; ) {
    const { solution, indices, lanes } = monitor.phase("solve", (progress) => {
      report = progress;
      return batches.next().value as Solved;
    });
    done += indices.length;
    yield indices.map((index, lane) => ({
      index,
      inside: system.inside(solution, lane),
      flux: system.flux(solution, lane),
      ...lanes[lane],
    }));
  }
}
