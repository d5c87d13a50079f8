import type { LayerPotential } from "@proj/bem";
import {
  blockTriangular,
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
import { VolumeEquations } from "./equations";
import { incidentLoads } from "./integrals";
import type { Plan } from "./plan";
import type { Scene } from "./scene";
import { volumeSolvers } from "./volume-solvers";

/** The scattered potentials, with the lanes a_x, a_y, a_z and phi. The caller disposes of `outside`. */
export interface Potentials extends Omit<PassResult, "solution"> {
  readonly inside: Vectors;
  readonly outside: LayerPotential;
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
  const diagonals = { blocks: equations.definite.map((matrix) => matrix.diagonal()), laplacian: equations.laplacian };
  const { solution, ...report } = monitor.phase("solve", (progress) =>
    solveInPasses(system, system.rightHandSide(loads), {
      preconditioner: blockTriangular(system, solvers),
      weights: residualWeights(system, diagonals),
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
