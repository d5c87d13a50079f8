import {
  type AssemblyCost,
  type AssemblyOptions,
  assemblyCost,
  type BoundaryOperator,
  boundaryOperators,
  type Combination,
} from "@proj/bem";
import { type Complex, complex } from "@proj/linalg";
import { Resource } from "@proj/runtime";
import type { CouplingInterface } from "./interface";

export interface ExteriorOptions extends Pick<AssemblyOptions, "storage" | "tolerance" | "quadrature" | "progress"> {
  /** Of the medium outside; 0 for Laplace's equation. */
  readonly wavenumber: number;
}

export const betaOf = ({ radius }: CouplingInterface, wavenumber: number): Complex => [1 / radius, -wavenumber];

function combinationsOf(boundary: CouplingInterface, wavenumber: number): Combination[] {
  const eta = complex.div(1, betaOf(boundary, wavenumber));
  return [
    { identity: 0.5, doubleLayer: -1, hypersingular: eta },
    { singleLayer: 1, identity: complex.mul(0.5, eta), adjointDoubleLayer: eta },
  ];
}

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

  /** Takes over the two operators. */
  constructor(
    readonly boundary: CouplingInterface,
    readonly wavenumber: number,
    operators: readonly BoundaryOperator[],
  ) {
    super();
    this.beta = betaOf(boundary, wavenumber);
    this.eta = complex.div(1, this.beta);
    [this.onTrace, this.onFlux] = operators.map((operator) => this.scope.own(operator));
  }
}

export function robinExterior(boundary: CouplingInterface, options: ExteriorOptions): RobinExterior {
  const operators = boundaryOperators(boundary.trace.space, combinationsOf(boundary, options.wavenumber), options);
  return new RobinExterior(boundary, options.wavenumber, operators);
}

/** The storage that `robinExterior` would choose, and its memory. No entry is computed. */
export function exteriorCost(boundary: CouplingInterface, options: ExteriorOptions): AssemblyCost {
  return assemblyCost(boundary.trace.space, combinationsOf(boundary, options.wavenumber), options);
}
