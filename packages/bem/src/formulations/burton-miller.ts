import { type Complex, complex } from "@proj/linalg";
import { combination } from "../algebra/elementary";
import type { SurfaceOperator } from "../algebra/surface-operator";
import { greenOf, waveOf } from "../green/green";
import type { AssemblyOptions } from "../operators/assemble";
import { parentOf } from "../spaces/function-space";
import { requireClosed, requireOutward } from "../surface/orientation";
import { radiusOf, type TraceSpaces, tracesOf } from "./traces";

export interface BurtonMiller {
  /** 1 / (1 / R - i k), with R the radius of the sphere of the same area. */
  readonly eta: Complex;
  /** 1/2 - K + eta W */
  readonly onTrace: SurfaceOperator;
  /** V + eta (1/2 + K') */
  readonly onFlux: SurfaceOperator;
}

/**
 * The equation of Burton and Miller (1971) for the total field u outside closed bodies, which holds at every wavenumber:
 *
 *     onTrace u + onFlux du/dn = u_inc + eta du_inc/dn.
 *
 * A rigid body has du/dn = 0, and a soft one u = 0. Both operators are tested with the space of u.
 */
export function burtonMiller(spaces: TraceSpaces, options: AssemblyOptions): BurtonMiller {
  const { dirichlet, neumann } = tracesOf(spaces);
  const { mesh } = parentOf(dirichlet);
  requireClosed(mesh, "The equation of Burton and Miller");
  requireOutward(mesh);
  const { wavenumber, damping } = waveOf(greenOf(options));
  const eta = complex.div(1, [1 / radiusOf(dirichlet) + damping, -wavenumber]);
  const flux = { singleLayer: 1, identity: complex.mul(0.5, eta), adjointDoubleLayer: eta };
  return {
    eta,
    onTrace: combination(dirichlet, { identity: 0.5, doubleLayer: -1, hypersingular: eta }, options),
    onFlux: combination({ domain: neumann, dual: dirichlet }, flux, options),
  };
}
