import type { LayerPotential } from "@proj/bem";
import {
  blockTriangular,
  type CoupledSystem,
  couple,
  type PassResult,
  residualWeights,
  robinExterior,
  solveInPasses,
} from "@proj/coupling";
import type { Vectors } from "@proj/linalg";
import { type Monitor, Scope } from "@proj/runtime";
import type { Problem } from "../problem/schema";
import type { Discretization } from "./discretization";
import { PHI, VolumeEquations } from "./equations";
import { incidentLoads } from "./integrals";
import type { Plan } from "./plan";
import type { Scene } from "./scene";
import { volumeSolvers } from "./volume-solvers";

/** The scattered potentials, with the lanes a_x, a_y, a_z and phi. The caller disposes of `outside`. */
export interface Potentials extends Omit<PassResult, "solution"> {
  readonly inside: Vectors;
  readonly outside: LayerPotential;
}

/** The least k for which the passes resolve a, whose rows are of order k beside those of phi. */
const LEAST_RESOLVED = 1e-8;

/** Below that k the rows of a are weighted up, so that they never sink beneath the rounding errors of phi. */
function weightsFor(system: CoupledSystem, { definite, laplacian }: VolumeEquations, k: number): Float64Array {
  const weights = residualWeights(system, { blocks: definite.map((matrix) => matrix.diagonal()), laplacian });
  const factor = Math.max(1, LEAST_RESOLVED / k);
  return weights.map((weight, row) => (row < PHI * system.layout.height ? factor * weight : weight));
}

export function solvePotentials(
  discretization: Discretization,
  scene: Scene,
  plan: Plan,
  { tolerance, maxIterations }: Problem["solver"],
  monitor: Monitor,
): Potentials {
  using scope = new Scope();
  const equations = monitor.phase("volume", () => scope.own(new VolumeEquations(discretization.deRham, scene)));
  const loads = monitor.phase("volume", () => incidentLoads(discretization.space, scene));
  const exterior = monitor.phase("boundary", (progress) =>
    scope.own(robinExterior(discretization.boundary, { wavenumber: scene.k, progress })),
  );
  const system = couple({ interior: equations.interior, exterior });

  const solvers = monitor.phase("preconditioner", (progress) =>
    volumeSolvers[plan.preconditioner]({ discretization, equations, exterior, scope, progress }),
  );
  const { solution, ...report } = monitor.phase("solve", (progress) =>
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
  return { inside: system.inside(solution), outside: system.outside(solution), ...report };
}
