import { mass, stiffness } from "@proj/fem";
import { combine, requireShape, SparseMatrix, submatrix, uninitialized, type Vectors } from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import type { PeriodicDiffusion } from "../system";
import { type Body, bodiesOf, requireCapacity } from "./floating";
import { amplitudeShape, type Forcing, liftedLoads, requireForcing } from "./forcing";

/** Either may be absent. */
export interface Limits {
  readonly min?: number;
  readonly max?: number;
}

/** Minimise |D y - target|^2 / 2 + regularization |u|^2 / 2 over one period, with D the identity or the gradient. */
export interface ControlProblem {
  /** The target over the observed cells: tested against D of the basis, and its squared norm over one period. */
  readonly target: { readonly loads: Vectors; readonly squaredNorm: number };
  readonly regularization: number;
  /** What drives the state beside the control. */
  readonly forcing?: Forcing;
  /** `cells` has 1 for each cell that counts. By default the state is observed everywhere. */
  readonly observe?: { readonly cells?: Uint8Array; readonly quantity?: "state" | "gradient" };
  /** `min` and `max` limit u(x, t) itself; `harmonicLimits` limit each of its cosine and sine coefficients. */
  readonly control?: Limits & { readonly cells?: Uint8Array; readonly harmonicLimits?: Limits };
}

/** The right-hand sides of the adjoint and the state equation, on the free dofs. */
export interface Loads {
  readonly target: Vectors;
  readonly source?: Vectors;
}

/** Amplitudes on the free dofs. */
export interface Unknowns {
  readonly state: Vectors;
  /** -adjoint / regularization, everywhere: the control, where there is one and no limit acts. */
  readonly demand: Vectors;
}

/** The indicator of some cells, or undefined if they are all. */
function indicator(cells: Uint8Array | undefined, count: number, where: string): Float64Array | undefined {
  if (!cells) return undefined;
  if (cells.length !== count) {
    throw new InputError(`There are ${cells.length} flags for ${count} cells.`, "Give one for each cell.", where);
  }
  if (cells.every((flag) => flag === 0)) {
    throw new InputError("The region has no cells.", "Choose a region that has some.", where);
  }
  return cells.includes(0) ? Float64Array.from(cells, (flag) => Number(flag !== 0)) : undefined;
}

/** The matrices and loads of a control problem. Both matrices are the system's own mass wherever they equal it. */
export class Tracking extends Resource {
  readonly regularization: number;
  readonly gradient: boolean;
  readonly forcing: Forcing;
  /** O, the matrix of the observed norm, and G, the mass matrix of the control cells: on the free dofs, and on all. */
  readonly observation: SparseMatrix;
  readonly actuation: SparseMatrix;
  readonly fullObservation: SparseMatrix;
  readonly fullActuation: SparseMatrix;
  readonly bodies: readonly Body[];

  constructor(
    readonly system: PeriodicDiffusion,
    readonly problem: ControlProblem,
  ) {
    super();
    const { target, regularization, forcing = {}, observe = {}, control = {} } = problem;
    if (!(regularization > 0 && regularization < Infinity)) {
      throw new InputError(
        `The regularization cannot be ${regularization}.`,
        "Give a positive number.",
        "regularization",
      );
    }
    requireShape(target.loads, amplitudeShape(system));
    requireForcing(system, forcing);
    requireCapacity(system);
    const { space } = system;
    const observed = indicator(observe.cells, space.mesh.cellCount, "observe.region");
    const controlled = indicator(control.cells, space.mesh.cellCount, "control.region");
    this.regularization = regularization;
    this.gradient = observe.quantity === "gradient";
    this.forcing = forcing;
    this.bodies = bodiesOf(system);

    const withRestriction = (full: SparseMatrix): SparseMatrix[] => {
      using restricted = submatrix(this.scope.own(full), system.free);
      return [full, this.scope.own(new SparseMatrix(system.mass.pattern, restricted.values))];
    };
    const massOf = (cells?: Float64Array): SparseMatrix[] =>
      cells ? withRestriction(mass(space, cells)) : [system.fullMass, system.mass];
    [this.fullActuation, this.actuation] = massOf(controlled);
    const same = observed && controlled && observed.every((flag, cell) => flag === controlled[cell]);
    if (this.gradient) [this.fullObservation, this.observation] = withRestriction(stiffness(space, observed));
    else [this.fullObservation, this.observation] = same ? [this.fullActuation, this.actuation] : massOf(observed);
  }

  /** Whether the constant of a floating body shows in the cost, and whether the control can change its balance. */
  observes(body: Body): boolean {
    return !this.gradient && body.lumped(this.observation).measure > 0;
  }

  controls(body: Body): boolean {
    return body.lumped(this.actuation).measure > 0;
  }

  /** With the boundary values moved to the right, and balanced wherever nothing else can balance them. */
  loads(scope: Scope, allowance?: number): Loads {
    const { system, forcing } = this;
    const target = system.restrict(this.problem.target.loads, scope);
    if (forcing.values) {
      using temporary = new Scope();
      const seen = uninitialized(forcing.values, temporary);
      this.fullObservation.apply(forcing.values, seen);
      combine(-1, system.restrict(seen, temporary), 1, target);
    }
    const source = liftedLoads(system, forcing, scope);
    for (const body of this.bodies) if (source && !this.controls(body)) body.removeImbalance(source, allowance);
    this.level({ target });
    return { target, source };
  }

  /** Takes out of loads the constants that no solution can answer, which rounding has left there. */
  level({ target, source }: Loads): void {
    for (const body of this.bodies) {
      if (!this.observes(body)) body.level(target);
      if (source && !this.controls(body)) body.level(source);
    }
  }

  /** Sets the state's constant on each floating body: by the adjoint's balance if it is observed, else to zero mean. */
  balanceState({ target }: Loads, state: Vectors): void {
    for (const body of this.bodies) {
      if (this.observes(body)) body.centre(state, this.observation, body.total(target));
      else body.centre(state);
    }
  }

  /** The same for the adjoint, whose constant follows from the balance of a control without limits. */
  balanceDemand({ source }: Loads, demand: Vectors): void {
    for (const body of this.bodies) {
      if (this.controls(body)) body.centre(demand, this.actuation, -body.total(source));
      else body.centre(demand);
    }
  }
}
