// The passes that measure residuals in the plain L2 norms that the majorants are made of.
import { diffusivityRange, extremes, type RealCoefficient } from "@proj/fem";
import { requireShape, type Vectors, zeros } from "@proj/linalg";
import { InputError, type Progress, Scope } from "@proj/runtime";
import { type Batch, Estimation } from "../bounds/estimation";
import type { PeriodicProblem } from "../bounds/problem";
import { domainConstants, friedrichsConstant } from "../constants/constants";
import { equilibratedFlux, type MeasuredResidual, measureResidual, residualSquares } from "../residual/flux";
import type { Residual } from "../residual/residual";
import { Bound } from "./bound";

/** A `FluxReconstruction` that may also use the angular frequency of each lane. */
export type HarmonicFlux = (residual: Residual, scope: Scope, frequencies: readonly number[]) => Vectors;

export interface MajorantOptions {
  /** The default is `equilibratedFlux`. */
  readonly flux?: HarmonicFlux;
  /** A proved C with |z| <= C |grad z|. The default is `friedrichsConstant(mesh)`. */
  readonly friedrichs?: number;
  readonly progress?: Progress;
}

export interface MajorantConstants {
  readonly friedrichs: number;
  readonly leastDiffusivity: number;
  readonly leastCapacity: number;
}

/** For each cell, |f + div t|^2, and |t - q|^2 in the inverse diffusivity. */
export interface CellSquares {
  readonly balance: Float64Array;
  readonly distance: Float64Array;
}

/** The L2 norms of what a flux t leaves of the residual z -> (f, z) - (q, grad z). */
export interface ResidualNorms {
  /** Of f + div t. */
  readonly balance: Bound;
  /** Of t - q. With a tensor diffusivity this is an upper bound. */
  readonly distance: Bound;
}

/** The residual's norm against the gradient is at most this. */
export const dualBound = ({ friedrichs }: MajorantConstants, { balance, distance }: ResidualNorms): Bound =>
  balance.times(friedrichs).plus(distance);

export function requireCapacity(least: number): number {
  if (least > 0) return least;
  throw new InputError(
    "This majorant divides by the least capacity, which is zero.",
    "Use `energyMajorant`, `errorBounds` or `costBounds`, which allow that.",
  );
}

export function requireFriedrichs(constant: number): number {
  if (constant > 0 && constant < Infinity) return constant;
  throw new InputError(`The Friedrichs constant cannot be ${constant}.`, "Give a positive length.");
}

/** The inf-sup constant of the state equation in the H^{1,1/2} seminorm. */
export const stability = ({ leastDiffusivity, leastCapacity }: MajorantConstants): number =>
  Math.min(leastDiffusivity, requireCapacity(leastCapacity)) / Math.SQRT2;

export const reciprocal = (coefficient: RealCoefficient): RealCoefficient =>
  typeof coefficient === "number" ? 1 / coefficient : coefficient.map((value) => 1 / value);

/** By lane. Without a flux, these are the squares of f and q. */
export function cellSquares(residual: Residual, flux?: Vectors): CellSquares[] {
  using scope = new Scope();
  const { lanes, domain } = residual;
  const squares = residualSquares(residual, flux ?? zeros({ rows: domain.facetCount, lanes, field: "complex" }, scope));
  return Array.from({ length: lanes }, (_, lane) => {
    const [balance, distance] = [0, 1].map(() => new Float64Array(domain.mesh.cellCount));
    for (let cell = 0, at = 3 * lane; cell < balance.length; cell++, at += 3 * lanes) {
      distance[cell] = squares[at];
      balance[cell] = squares[at + 1] + squares[at + 2];
    }
    return { balance, distance };
  });
}

/** An estimation needs constants, but nothing here is worth an eigenvalue problem. */
export const withPlainConstants = (problem: PeriodicProblem): PeriodicProblem => ({
  ...problem,
  constants: problem.constants ?? domainConstants(problem.mesh, problem.diffusion, { sharp: false }),
});

/** An `Estimation` of a problem that the majorants cover, which keeps the squares behind each measurement. */
export class Survey extends Estimation {
  readonly majorantConstants: MajorantConstants;
  private readonly greatestDiffusivity: RealCoefficient;
  private readonly reconstruct: HarmonicFlux;
  private readonly recorded = new WeakMap<MeasuredResidual, CellSquares[]>();

  constructor(problem: PeriodicProblem, state: Vectors, { flux, friedrichs, progress }: MajorantOptions) {
    const { mesh, diffusion, fluxes = [], boundaryDefect } = problem;
    if (diffusion.boundary?.fixed.includes(0) || fluxes.length > 0 || boundaryDefect) {
      throw new InputError(
        "The majorants need the whole boundary fixed, at values that the discrete state has exactly.",
        "Use `errorBounds` or `costBounds` for other conditions.",
      );
    }
    const plain = withPlainConstants(problem);
    const constant = requireFriedrichs(friedrichs ?? friedrichsConstant(mesh));
    super(plain, state, { progress });
    const [least, greatest] = diffusivityRange(mesh, diffusion.diffusivity);
    this.greatestDiffusivity = greatest;
    this.reconstruct = flux ?? equilibratedFlux;
    this.majorantConstants = {
      friedrichs: constant,
      leastDiffusivity: extremes(least)[0],
      leastCapacity: this.capacity.least,
    };
  }

  flux(residual: Residual, { members }: Batch, owner: Scope): Vectors {
    const flux = this.reconstruct(
      residual,
      owner,
      members.map((k) => this.frequency(k)),
    );
    requireShape(flux, { rows: this.domain.facetCount, lanes: residual.lanes, field: "complex" });
    return flux;
  }

  override measure(residual: Residual, batch: Batch, _before: number, owner: Scope): MeasuredResidual {
    using scope = new Scope();
    const flux = this.flux(residual, batch, scope);
    const measured = measureResidual(residual, flux, owner);
    this.recorded.set(measured, cellSquares(residual, flux));
    return measured;
  }

  squaresOf(measured: MeasuredResidual): CellSquares[] {
    return this.recorded.get(measured) as CellSquares[];
  }

  norms({ balance, distance }: CellSquares): ResidualNorms {
    return { balance: Bound.ofCells(balance), distance: Bound.ofCells(distance, this.greatestDiffusivity) };
  }

  /** The norm of harmonic k, widened by all of the data's `error`, as nothing says in which harmonics that lies. */
  ofHarmonic(k: number, norm: Bound, error: number): Bound {
    return norm.plus(Bound.of(error / Math.sqrt(this.weight(k))));
  }

  /** The norm over one period, from those of the kept harmonics and of the others, widened by the data's `error`. */
  overall(norms: readonly Bound[], tail: number = 0, error: number = 0): Bound {
    const kept = norms.map((norm, k) => norm.times(Math.sqrt(this.weight(k))));
    return Bound.hypot(...kept, Bound.of(tail)).plus(Bound.of(error));
  }
}
