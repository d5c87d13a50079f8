import { diffusivityRange, extremes, fixedFacets, type PeriodicData, type RealCoefficient } from "@proj/fem";
import { type Vectors, widthOf } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import type { ControlConstants } from "./control-constants";
import { type Gains, type Response, smaller, times } from "./gains";
import type { PeriodicProblem } from "./problem";

/** Minimise |y - target|^2 / 2 on the observed cells plus regularization |u|^2 / 2, with u a source on the controlled ones. */
export interface ControlProblem extends PeriodicProblem {
  /** A list, with a component for each axis, is a target for the gradient. Zero outside the observed cells. */
  readonly target: PeriodicData | readonly PeriodicData[];
  readonly regularization: number;
  /** 1 for each cell of the region. The default is all. */
  readonly observed?: Uint8Array;
  readonly controlled?: Uint8Array;
  /** Pass them to use those of a coarser mesh of the same domain again. */
  readonly controlConstants?: ControlConstants;
}

/** A multiplier mu for the limits of a control. Norms and integrals are over space and one period. */
export interface LimitTerms {
  /** Its kept harmonics. */
  readonly multiplier: Vectors;
  /** At most the least (mu, u) of all controls u within the limits. */
  readonly support: number;
  /** At least the squared norms of the other harmonics: of the control, and of (mu - adjoint) / regularization. */
  readonly controlTail: number;
  readonly multiplierTail: number;
}

/** Amplitudes at the vertices. Without limits the control is -adjoint / regularization. */
export interface ControlApproximation {
  readonly state: Vectors;
  /** Zero on the fixed facets. */
  readonly adjoint: Vectors;
  /** With limits: the kept harmonics of a control that obeys them, and what else the bounds need to know. */
  readonly control?: Vectors;
  readonly limits?: LimitTerms;
}

/** What the bounds need to know of a cost functional. */
export class Objective {
  readonly components: readonly PeriodicData[];
  readonly tracksGradient: boolean;
  readonly observed: RealCoefficient;
  readonly controlled: RealCoefficient;
  readonly controlledAreObserved: boolean;
  readonly observedAreControlled: boolean;
  readonly observesAll: boolean;
  /** The least diffusivity where the state is observed, and the greatest anywhere. */
  readonly leastDiffusivity: number;
  readonly greatestDiffusivity: number;

  constructor(
    { mesh, diffusion, target, regularization, observed, controlled }: ControlProblem,
    private readonly constants: ControlConstants = { observed: Infinity, controlled: Infinity },
  ) {
    if (!(regularization > 0 && regularization < Infinity))
      throw new InputError(`The regularization cannot be ${regularization}.`, "Give a positive number.");
    this.tracksGradient = Array.isArray(target);
    this.components = [target].flat();
    [this.observed, this.controlled] = [observed, controlled].map((flags) =>
      flags?.includes(0) ? new Float64Array(flags).map(Math.sign) : 1,
    );
    const within = (inner?: Uint8Array, outer?: Uint8Array): boolean =>
      !outer || outer.every((flag, cell) => flag || inner?.[cell] === 0);
    this.controlledAreObserved = within(controlled, observed);
    this.observedAreControlled = within(observed, controlled);
    this.observesAll = within(undefined, observed);
    const [least, greatest] = diffusivityRange(mesh, diffusion.diffusivity);
    [this.leastDiffusivity] = extremes(
      typeof least === "number" || !observed ? least : least.filter((_, cell) => observed[cell]),
    );
    [, this.greatestDiffusivity] = extremes(greatest);
  }

  /** A bound on the norm in which a state is compared with the target. */
  seen({ l2, energy }: Response): number {
    return this.tracksGradient
      ? energy / Math.sqrt(this.leastDiffusivity)
      : Math.min(l2, times(this.constants.observed, energy));
  }

  /** A bound on the norm of an adjoint over the controlled cells. */
  felt({ l2, energy }: Response): number {
    return Math.min(l2, times(this.constants.controlled, energy));
  }

  /** The response of the state to a control of this norm. */
  driven(gains: Gains, size: number): Response {
    const [plain, local] = [
      { l2: size, energy: 0 },
      { l2: 0, energy: times(this.constants.controlled, size) },
    ].map((bound) => gains.respond(bound));
    return smaller(plain, local);
  }

  size(part: "tail" | "error"): number {
    return Math.hypot(...this.components.map((component) => component[part]));
  }
}

export function requireZeroOnFixed({ mesh, diffusion }: ControlProblem, adjoint: Vectors): void {
  const width = widthOf(adjoint);
  for (const vertex of fixedFacets(mesh, diffusion)) {
    for (let i = vertex * width; i < (vertex + 1) * width; i++) {
      if (adjoint.data[i] !== 0)
        throw new InputError(`The adjoint is not zero at the fixed vertex ${vertex}.`, "Set it to zero there.");
    }
  }
}
