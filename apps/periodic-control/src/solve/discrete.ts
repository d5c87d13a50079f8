// The finite element solution of a model.
import type { Space } from "@proj/fem";
import type { KrylovReport, Vectors } from "@proj/linalg";
import type { Mesh } from "@proj/mesh";
import {
  OptimalControl,
  optimalControl,
  type Simulation,
  settleTransfer,
  simulate,
  type TransferTerms,
  type VaryingTransfer,
} from "@proj/multiharmonic";
import { type Monitor, Scope } from "@proj/runtime";
import { middleOf } from "../problem/boundaries";
import type { Model } from "../problem/model";
import type { Problem } from "../schema";
import { type Data, forcingLoads, targetLoads, uncertainBalance } from "./data";
import { Matrices } from "./matrices";

export interface BrokenField {
  readonly space: Space;
  /** At each corner of each cell. */
  readonly values: Float64Array;
  /** The root of the cells' energies. */
  readonly norm: number;
}

export interface Solved {
  readonly state: Vectors;
  readonly optimum?: OptimalControl;
  /** A discontinuous solution, of which `state` is the average. */
  readonly broken?: BrokenField;
  readonly report: KrylovReport;
  readonly method: string;
  readonly unknowns: number;
}

export interface Setting {
  readonly problem: Problem;
  readonly model: Model;
  readonly space: Space;
  /** On the fixed facets. */
  readonly values?: Vectors;
  /** Beside the model's. */
  readonly transfers: readonly VaryingTransfer[];
  readonly monitor: Monitor;
  readonly guess?: { readonly state: Vectors; readonly adjoint: Vectors };
  readonly only?: readonly number[];
  /** Those that a sweep keeps. */
  readonly matrices?: Matrices;
}

export function unknownsOf(problem: Problem, mesh: Mesh, freeVertices: number = mesh.vertexCount): number {
  if (problem.discretization === "dg") return mesh.cells.length;
  return freeVertices * (2 * problem.harmonics + 1) * (problem.kind === "control" ? 2 : 1);
}

/** The solution belongs to `owner`. Matrices made here are released on return, which leaves their memory to the bounds. */
export function solveDiscrete(
  { problem, model, space, values, transfers, monitor, guess, only, matrices: kept }: Setting,
  data: Data,
  owner: Scope,
): Solved {
  const { solver } = problem;
  using made = new Scope();
  const matrices = kept ?? monitor.phase("assembly", () => made.own(new Matrices(problem, model, space)));
  const { system } = matrices;

  return monitor.phase("solve", (progress) => {
    // An iteration on the solves needs them to be more accurate than itself.
    const tolerance = solver.tolerance / (transfers.length > 0 ? 100 : 1);
    const options = {
      tolerance,
      maxIterations: solver.maxIterations,
      mustConverge: false,
      imbalance: uncertainBalance(data),
      blocks: matrices.blocks(problem),
      only,
      progress,
    };
    const solve = (terms?: TransferTerms, last?: Simulation | OptimalControl): Simulation | OptimalControl => {
      using scope = new Scope();
      const forcing = { loads: forcingLoads(data, terms, scope), values };
      if (problem.kind === "simulation") {
        const { method } = problem.solver;
        return simulate(system, forcing, {
          ...options,
          guess: last ?? guess,
          method: method === "auto" ? undefined : method,
        });
      }
      const {
        regularization,
        observe,
        control,
        solver: { method },
      } = problem;
      return optimalControl(
        system,
        {
          target: targetLoads(model, data, terms, scope),
          regularization,
          forcing,
          observe: { cells: model.observed, quantity: observe.quantity },
          control: { cells: model.controlled, min: control.min, max: control.max, harmonicLimits: control.harmonics },
        },
        {
          ...options,
          guess: last instanceof OptimalControl ? last : guess,
          method: method === "auto" ? undefined : method,
        },
      );
    };

    const levels = transfers.map((transfer, i) => ({ transfer, level: middleOf(model.boundaries.varying[i]) }));
    const { solution, converged, steps } =
      levels.length > 0
        ? settleTransfer(solve, {
            spectrum: system.spectrum,
            transfers: levels,
            tolerance: 10 * solver.tolerance,
            maxSteps: solver.maxIterations,
          })
        : { solution: solve(), converged: true, steps: 0 };
    const { state, report } = owner.own(solution);
    const optimum = solution instanceof OptimalControl ? solution : undefined;
    return {
      state,
      optimum,
      report: { ...report, converged: report.converged && converged, iterations: Math.max(report.iterations, steps) },
      method: optimum?.method ?? (solver.method === "auto" ? "cocg" : solver.method),
      unknowns: unknownsOf(problem, model.mesh, system.free.length),
    };
  });
}
