import { type BoundaryOperator, boundaryOperators } from "@proj/bem";
import { type Complex, complex } from "@proj/linalg";
import { type Progress, Resource } from "@proj/runtime";
import type { CouplingInterface } from "./interface";

/**
 * The condition D_u u + D_lam lambda = 0 that an outgoing wave puts on its trace u and its normal derivative lambda.
 *
 * The wave's representation formula vanishes inside the body. Asking that of its trace alone (Johnson and Nedelec,
 * 1980) fails at the body's resonances. Asking it of the trace plus eta times the normal derivative poses an absorbing
 * problem there, which has none.
 */
export class RobinExterior extends Resource {
  /** beta = 1 / R - i k. On a sphere of radius R, lambda = -beta u for the lowest wave. */
  readonly beta: Complex;
  /** eta = 1 / beta */
  readonly eta: Complex;
  /** D_u = M / 2 - K + eta W */
  readonly onTrace: BoundaryOperator;
  /** D_lam = V + eta (M / 2 + K') */
  readonly onFlux: BoundaryOperator;

  constructor(
    readonly boundary: CouplingInterface,
    readonly wavenumber: number,
    progress?: Progress,
  ) {
    super();
    this.beta = [1 / boundary.radius, -wavenumber];
    const eta = complex.div(1, this.beta);
    this.eta = eta;
    [this.onTrace, this.onFlux] = boundaryOperators(
      boundary.trace.space,
      [
        { identity: 0.5, doubleLayer: -1, hypersingular: eta },
        { singleLayer: 1, identity: complex.mul(0.5, eta), adjointDoubleLayer: eta },
      ],
      { wavenumber, progress },
    ).map((operator) => this.scope.own(operator));
  }
}

export interface ExteriorOptions {
  /** Of the medium outside; 0 for Laplace's equation. */
  readonly wavenumber: number;
  readonly progress?: Progress;
}

export function robinExterior(boundary: CouplingInterface, { wavenumber, progress }: ExteriorOptions): RobinExterior {
  return new RobinExterior(boundary, wavenumber, progress);
}
