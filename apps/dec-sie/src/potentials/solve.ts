import {
  blockTriangular,
  type CoupledSystem,
  couple,
  type LaneOutcome,
  residualWeights,
  type Solved,
  solveSeries,
} from "@proj/coupling";
import type { Preconditioner, Vectors } from "@proj/linalg";
import { type Monitor, type Progress, Scope } from "@proj/runtime";
import type { Discretization } from "./discretization";
import { PHI, VolumeEquations } from "./equations";
import { type Plan, preconditionerOf } from "./plan";
import { areWithin, type Conditions, type Scene } from "./scene";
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

/** About how much the terms of a boundary product cancel, which magnifies their rounding. */
const MARGIN = 10;

/** The least k for which the passes resolve a, whose rows are of order k beside those of phi. */
const LEAST_RESOLVED = 1e-8;

/** Below that k the rows of a are weighted up, so that they never sink beneath the rounding errors of phi. */
function weightsFor(system: CoupledSystem, { definite, laplacian }: VolumeEquations, k: number): Float64Array {
  const weights = residualWeights(system, { blocks: definite.map((matrix) => matrix.diagonal()), laplacian });
  const factor = Math.max(1, LEAST_RESOLVED / k);
  for (let row = 0; row < PHI * system.layout.height; row++) weights[row] *= factor;
  return weights;
}

interface SetUp {
  readonly system: CoupledSystem;
  readonly preconditioner: Preconditioner;
  readonly weights: Float64Array;
}

/** That of the run before, if only the sources have changed. */
function setUp(discretization: Discretization, scene: Scene, plan: Plan, monitor: Monitor): SetUp {
  const { carryover, space, boundary } = discretization;
  const { k, media } = scene;
  const method = `${preconditionerOf(plan)} ${plan.compression}`;
  return carryover.slot<Conditions & { method: string }, SetUp>("set-up").get(
    { k, media, method },
    (old) => old.method === method && areWithin(1, old, scene),
    (scope) => {
      // First, so that the operators of another wavenumber are gone before anything else is built.
      const exterior = monitor.phase("boundary", (progress) => carryover.exterior(boundary, k, plan, progress));
      const equations = monitor.phase("volume", () => scope.own(new VolumeEquations(space, scene, plan)));
      const system = couple({ interior: equations.interior, exterior });
      const solvers = monitor.phase("preconditioner", (progress) =>
        volumeSolvers({ discretization, scene, equations, exterior, plan, scope, progress }),
      );
      const weights = scope.hold(weightsFor(system, equations, k));
      return { system, preconditioner: blockTriangular(system, solvers), weights };
    },
  );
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
  const { carryover } = discretization;
  if (!plan.carries) {
    carryover.dispose();
    scope.own(carryover);
  }
  const conditions = { k: scene.k, media: scene.media };
  const { system, preconditioner, weights } = setUp(discretization, scene, plan, monitor);
  let report: Progress | undefined;
  const batches = solveSeries(system, {
    ...plan.krylov,
    count: excitations.count,
    rightHandSides: (indices) => monitor.phase("loads", () => system.rightHandSide(...excitations.loads(indices))),
    neighbours: carryover.neighboursOf(conditions),
    preconditioner,
    weights,
    // Where passes are needed, the terms of a product are far larger than their sum.
    relaxed: plan.krylov.passes > 1 ? undefined : (x, y, slack) => system.apply(x, y, { tolerance: slack / MARGIN }),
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
    if (plan.neighbours > 0 && lanes.every(({ converged }) => converged))
      carryover.remember(conditions, solution, plan.neighbours);
    yield indices.map((index, lane) => ({
      index,
      inside: system.inside(solution, lane),
      flux: system.flux(solution, lane),
      ...lanes[lane],
    }));
  }
}
