// Fluxes that minimise a majorant over all lowest-order Raviart-Thomas fields.
import { diffusivityRange, extremes } from "@proj/fem";
import { combine, type Operator, perLane, uninitialized, type Vectors } from "@proj/linalg";
import { boundingBox } from "@proj/mesh";
import { InputError, Resource, Scope } from "@proj/runtime";
import { friedrichsConstant } from "../constants/constants";
import type { Domain } from "../residual/domain";
import { averagedFlux, type FluxReconstruction } from "../residual/flux";
import type { Residual } from "../residual/residual";
import { Bound } from "./bound";
import { type FluxSolverOptions, MixedSystem } from "./mixed";
import { cellSquares, type HarmonicFlux, reciprocal, requireCapacity, requireFriedrichs } from "./survey";

/** A penalty of this many squared diameters leaves an imbalance that adds less than 1e-3 to a bound. */
const LARGE_PENALTY = 100;
/** Beyond these ratios of the two residuals, nothing is gained and the matrix only gets worse. */
const RATIOS = { least: 1e-4, most: 1e4 };

/** The weight of a residual in the next step of a minimisation, from the ratio of the distance to it. */
export const weightOf = (ratio: number): number =>
  Number.isNaN(ratio) ? 1 : Math.min(RATIOS.most, Math.max(RATIOS.least, ratio));

function minimiser(
  system: MixedSystem,
  inverse: Operator,
  residual: Residual,
  penalties: readonly number[],
  owner: Scope,
): Vectors {
  using scope = new Scope();
  const flux = averagedFlux(residual, owner);
  const step = uninitialized(flux, scope);
  inverse.apply(system.loads(residual, flux, penalties, scope), step);
  combine(1, step, 1, flux);
  return flux;
}

/** With a matrix for each lane, of which only one is held at a time. */
function minimiserByLane(system: MixedSystem, residual: Residual, penalties: readonly number[], owner: Scope): Vectors {
  const size = system.domain.facetCount;
  const once = (penalty: number): Operator => ({
    rows: size,
    columns: size,
    field: "real",
    apply(x, y) {
      using scope = new Scope();
      system.inverse(penalty, scope).apply(x, y);
    },
  });
  const inverse = new Set(penalties).size === 1 ? once(penalties[0]) : perLane(penalties.map(once));
  return minimiser(system, inverse, residual, penalties, owner);
}

export interface MinimisingOptions extends FluxSolverOptions {
  /** Solves for each harmonic. The default is 3. */
  readonly steps?: number;
  /** The default is `friedrichsConstant(mesh)`. */
  readonly friedrichs?: number;
}

/** Minimises C |f + div t| + |t - q|: in turn C^2 |f + div t|^2 / beta + |t - q|^2, and over beta, which starts at 1. */
export function minimisingFlux(options: MinimisingOptions = {}): FluxReconstruction {
  const { steps = 3 } = options;
  if (!(Number.isInteger(steps) && steps > 0))
    throw new InputError(`A flux cannot be minimised in ${steps} steps.`, "Give a whole number from 1 on.");
  return (residual, owner) => {
    const { domain, lanes } = residual;
    const C = requireFriedrichs(options.friedrichs ?? friedrichsConstant(domain.mesh));
    const [, greatest] = diffusivityRange(domain.mesh, domain.diffusion.diffusivity);
    using system = new MixedSystem(domain, { distance: greatest, balance: C * C }, options);
    let penalties = Array<number>(lanes).fill(1);
    for (let step = 1; step < steps; step++) {
      using scope = new Scope();
      penalties = cellSquares(residual, minimiserByLane(system, residual, penalties, scope)).map((squares) => {
        const ratio = Bound.ofCells(squares.distance, greatest).value / (C * Bound.ofCells(squares.balance).value);
        return weightOf(ratio);
      });
    }
    return minimiserByLane(system, residual, penalties, owner);
  };
}

function equilibratingPenalty({ mesh, diffusion }: Domain): number {
  const { min, max } = boundingBox(mesh);
  const [least] = extremes(diffusivityRange(mesh, diffusion.diffusivity)[0]);
  return (LARGE_PENALTY * Math.hypot(...Array.from(max, (end, axis) => end - min[axis])) ** 2) / least;
}

/** Minimises `robustEnergyMajorant`. Harmonic 0 is equilibrated. */
export function frequencyRobustFlux(options: FluxSolverOptions = {}): HarmonicFlux {
  return (residual, owner, frequencies) => {
    const { domain } = residual;
    const [least, greatest] = extremes(domain.diffusion.capacity);
    requireCapacity(least);
    using system = new MixedSystem(domain, { distance: 1, balance: reciprocal(domain.diffusion.capacity) }, options);
    const largest = greatest * equilibratingPenalty(domain);
    const penalties = frequencies.map((frequency) => Math.min(largest, 1 / frequency));
    return minimiserByLane(system, residual, penalties, owner);
  };
}

/** The field nearest to q among those that balance f on every cell, by a large penalty. Any boundary conditions are allowed. */
export class GlobalEquilibration extends Resource {
  private prepared: { system: MixedSystem; inverse: Operator } | undefined;

  constructor(private readonly options: FluxSolverOptions) {
    super();
  }

  /** All harmonics and both equations of one estimate share a matrix, which is kept until the next or until disposal. */
  readonly flux: FluxReconstruction = (residual, owner) => {
    const { domain, lanes } = residual;
    if (this.prepared?.system.domain !== domain) {
      this.dispose();
      const weights = { distance: 1, balance: equilibratingPenalty(domain) };
      const system = this.scope.own(new MixedSystem(domain, weights, this.options));
      this.prepared = { system, inverse: system.inverse(1, this.scope) };
    }
    return minimiser(this.prepared.system, this.prepared.inverse, residual, Array(lanes).fill(1), owner);
  };

  override dispose(): void {
    this.prepared = undefined;
    super.dispose();
  }
}

export function globalEquilibration(options: FluxSolverOptions = {}): GlobalEquilibration {
  return new GlobalEquilibration(options);
}
