// One solve on one mesh, with its bounds.
import {
  boundaryValues,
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
import type { KrylovReport, Preconditioner, SparseMatrix, Vectors } from "@proj/linalg";
import { coarsen, vCycle } from "@proj/multigrid";
import {
  type Forcing,
  type OptimalControl,
  optimalControl,
  periodicDiffusion,
  simulate,
  timeAnalysis,
} from "@proj/multiharmonic";
import { type Monitor, Resource, requireMemory, Scope } from "@proj/runtime";
import { counted } from "@proj/study";
import { blockSolver, expectedMemory, needsGlobalFlux } from "../choices";
import type { Model } from "../problem/model";
import type { Problem } from "../schema";
import { type Data, forcingLoads, integrateData, targetLoads, uncertainBalance } from "./data";

export interface StepOptions {
  readonly monitor: Monitor;
  /** With these, the step is certified. */
  readonly constants?: DomainConstants;
  readonly controlConstants?: ControlConstants;
  /** The last solution, on this mesh. */
  readonly guess?: { readonly state: Vectors; readonly adjoint: Vectors };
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
  return solving + (problem.certify ? mesh.cellCount * (mesh.dimension === 2 ? 350 : 480) : 0);
}

export function unknownsOf(problem: Problem, freeVertices: number): number {
  return freeVertices * (2 * problem.harmonics + 1) * (problem.kind === "control" ? 2 : 1);
}

interface Solved {
  readonly state: Vectors;
  readonly optimum?: OptimalControl;
  readonly report: KrylovReport;
  readonly method: string;
  readonly unknowns: number;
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
    private readonly options: StepOptions,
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
      this.space = monitor.phase("assembly", () => this.scope.own(lagrange(mesh)));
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
      let data = integrate(!problem.certify);
      let solved = this.solve(data, fixed?.values);
      // A state this close to the target is at the mercy of the interpolation's error.
      const [target] = data.target;
      if (solved.optimum && solved.optimum.cost < 100 * target.interpolationError ** 2 * target.squaredNorm) {
        solved.optimum.dispose();
        data = integrate(false);
        solved = this.solve(data, fixed?.values);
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
        };
        const flux = needsGlobalFlux(model) ? scope.own(globalEquilibration()).flux : undefined;
        const how = { preconditioner: algebraicCycle, flux, progress };
        const { state, optimum } = solved;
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

  /** The matrices are released on return, which leaves their memory to the bounds. */
  private solve(data: Data, values: Vectors | undefined): Solved {
    using scope = new Scope();
    const { problem, model } = this;
    const { monitor, guess } = this.options;
    const { period, harmonics } = problem;
    const system = monitor.phase("assembly", () =>
      scope.own(periodicDiffusion(this.space, { period, harmonics, ...model.diffusion })),
    );
    const forcing: Forcing = { loads: forcingLoads(data, scope), values };
    const unknowns = unknownsOf(problem, system.free.length);
    const { tolerance, maxIterations } = problem.solver;

    return monitor.phase("solve", (progress) => {
      const options = {
        imbalance: uncertainBalance(data),
        tolerance,
        maxIterations,
        mustConverge: false,
        blocks: blockSolver(problem, system),
        guess,
        progress,
      };
      if (problem.kind === "simulation") {
        const method = problem.solver.method === "auto" ? "cocg" : problem.solver.method;
        const { state, report } = this.scope.own(simulate(system, forcing, { ...options, method }));
        return { state, report, method, unknowns };
      }
      const { regularization, observe, control, solver } = problem;
      const optimum = optimalControl(
        system,
        {
          target: targetLoads(model, data, scope),
          regularization,
          forcing,
          observe: { cells: model.observed, quantity: observe.quantity },
          control: { cells: model.controlled, min: control.min, max: control.max, harmonicLimits: control.harmonics },
        },
        { ...options, method: solver.method === "auto" ? undefined : solver.method },
      );
      return {
        state: optimum.state,
        optimum: this.scope.own(optimum),
        report: optimum.report,
        method: optimum.method,
        unknowns,
      };
    });
  }
}
