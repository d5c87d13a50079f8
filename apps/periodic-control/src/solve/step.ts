// One solve on one mesh, with its bounds.
import {
  boundaryValues,
  brokenErrorBounds,
  type ControlConstants,
  type CostBounds,
  costBounds,
  type DomainConstants,
  type ErrorBounds,
  errorBounds,
  globalEquilibration,
  type PeriodicProblem,
} from "@proj/estimators";
import { lagrange, type Space } from "@proj/fem";
import type { Preconditioner, SparseMatrix, Vectors } from "@proj/linalg";
import { coarsen, vCycle } from "@proj/multigrid";
import { timeAnalysis, VaryingTransfer } from "@proj/multiharmonic";
import { type Monitor, Resource, requireMemory, Scope } from "@proj/runtime";
import { counted } from "@proj/study";
import { expectedMemory, needsGlobalFlux } from "../choices";
import type { Model } from "../problem/model";
import type { Problem } from "../schema";
import { solveBroken } from "./broken";
import { type Data, integrateData } from "./data";
import { type Solved, solveDiscrete } from "./discrete";
import type { Matrices } from "./matrices";

export interface StepOptions {
  readonly monitor: Monitor;
  /** With these, the step is certified. */
  readonly constants?: DomainConstants;
  readonly controlConstants?: ControlConstants;
  /** The last solution, on this mesh. */
  readonly guess?: { readonly state: Vectors; readonly adjoint: Vectors };
  /** Whether the guess is of another problem or machine, so that a poor result is to be solved for again without it. */
  readonly isGuessForeign?: boolean;
  /** Solves for these harmonics alone. */
  readonly only?: readonly number[];
  /** Lends matrices that outlive the step. */
  readonly matrices?: (problem: Problem, model: Model) => Matrices;
  readonly dataTolerance?: number;
}

/** For the auxiliary problems of the bounds, whose truth does not depend on it. */
export function algebraicCycle(matrix: SparseMatrix): Preconditioner {
  const scope = new Scope();
  const cycle = scope.own(vCycle(scope.own(coarsen(matrix)), { precision: "double" }));
  return {
    rows: cycle.rows,
    columns: cycle.columns,
    field: "real",
    apply: (r, z) => cycle.apply(r, z),
    dispose: () => scope.dispose(),
  };
}

export function memoryOf(problem: Problem, { mesh, diffusion }: Model): number {
  const solving = expectedMemory(problem, mesh, typeof diffusion.capacity === "number");
  const broken = problem.discretization === "dg" ? mesh.cellCount * (mesh.dimension === 2 ? 1500 : 3000) : 0;
  return solving + broken + (problem.certify ? mesh.cellCount * (mesh.dimension === 2 ? 350 : 480) : 0);
}

export class Step extends Resource {
  readonly space: Space;
  readonly solved: Solved;
  readonly warnings: readonly string[];
  readonly costBounds?: CostBounds;
  readonly errorBounds?: ErrorBounds;
  readonly valuesJump?: boolean;

  constructor(
    readonly problem: Problem,
    readonly model: Model,
    options: StepOptions,
  ) {
    super();
    const { monitor, constants, dataTolerance } = options;
    const { mesh, diffusion, boundaries } = model;
    const { period, harmonics } = problem;
    requireMemory(
      memoryOf(problem, model),
      `Solving on ${counted(mesh.cellCount, "cell")} with ${counted(harmonics, "harmonic")}`,
      "Use a coarser mesh or fewer harmonics.",
    );
    using scope = new Scope();
    try {
      const matrices = monitor.phase("assembly", () => options.matrices?.(problem, model));
      this.space = matrices?.system.space ?? monitor.phase("assembly", () => this.scope.own(lagrange(mesh)));
      const integrate = (interpolate: boolean): Data =>
        monitor.phase("data", (progress) =>
          integrateData(problem, model, { interpolate, tolerance: dataTolerance, progress }, scope),
        );
      const fixed =
        boundaries.values.length > 0
          ? monitor.phase("data", () =>
              boundaryValues(mesh, diffusion, boundaries.values, { period, harmonics, time: timeAnalysis }),
            )
          : undefined;
      const isBroken = problem.discretization === "dg";
      let data = integrate(!problem.certify && !isBroken);
      const transfers = model.transfers.map(
        ({ simplices, pieces }) => new VaryingTransfer(simplices, pieces[0].f, { period, harmonics }),
      );
      const setting = {
        problem,
        model,
        space: this.space,
        values: fixed?.values,
        transfers,
        monitor,
        guess: options.guess,
        only: options.only,
        matrices,
      };
      let solved = (isBroken ? solveBroken : solveDiscrete)(setting, data, this.scope);
      if (options.isGuessForeign && (!solved.report.converged || solved.report.roundingLimited)) {
        setting.guess = undefined;
        solved = solveDiscrete(setting, data, this.scope);
      }
      // A state this close to the target is at the mercy of the interpolation's error.
      const [target] = data.target;
      if (solved.optimum && solved.optimum.cost < 100 * target.interpolationError ** 2 * target.squaredNorm) {
        solved.optimum.dispose();
        data = integrate(false);
        solved = solveDiscrete(setting, data, this.scope);
      }
      this.solved = solved;
      this.warnings = data.warnings;
      if (!constants) return;

      const fluxes = boundaries.fluxes.map(({ facets }, i) => ({ facets, data: data.fluxes[i] }));
      const boundaryDefect =
        fixed && monitor.phase("bounds", () => fixed.defect({ constants, preconditioner: algebraicCycle }));
      this.valuesJump = boundaryDefect?.kept.energy === Infinity || boundaryDefect?.tail.energy === Infinity;
      [this.costBounds, this.errorBounds] = monitor.phase("bounds", (progress) => {
        const continuous: PeriodicProblem = {
          mesh,
          diffusion,
          period,
          constants,
          source: data.source,
          fluxes,
          boundaryDefect,
          varyingTransfer: boundaries.varying.map(({ facets, least, greatest }, i) => ({
            facets,
            excess: greatest / least - 1,
            flux: (field) => transfers[i].flux(field, least),
          })),
        };
        const flux = needsGlobalFlux(model) ? scope.own(globalEquilibration()).flux : undefined;
        const how = { preconditioner: algebraicCycle, flux, progress };
        const { state, optimum, broken } = solved;
        if (broken) return [undefined, brokenErrorBounds(continuous, { ...broken, continuous: state }, how)];
        if (!(optimum && problem.kind === "control")) return [undefined, errorBounds(continuous, state, how)];
        const { observed, controlled } = model;
        const objective = {
          target: data.target.length > 1 ? data.target : data.target[0],
          regularization: problem.regularization,
          observed,
          controlled,
        };
        return [
          costBounds({ ...continuous, ...objective, controlConstants: options.controlConstants }, optimum, how),
          undefined,
        ];
      });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }
}
