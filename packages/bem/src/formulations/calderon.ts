import { piecewiseConstant, type Space } from "@proj/fem";
import { complex, type Preconditioner, type Scalar } from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import { combination } from "../algebra/elementary";
import { type Form, productOf } from "../algebra/forms";
import { Integral } from "../algebra/integral";
import { inverseMassOf } from "../algebra/mass";
import { blocks, type SurfaceOperator } from "../algebra/surface-operator";
import type { AssemblyOptions, AssemblySettings } from "../operators/assemble";
import { dualSpace } from "../spaces/dual-space";
import { type FunctionSpace, parentOf, Subspace } from "../spaces/function-space";
import { requireClosed } from "../surface/orientation";
import { isConstant, requireContinuous, requireSurface } from "../surface/spaces";
import { radiusOf, type TraceSpaces, tracesOf } from "./traces";

/**
 * The operator on pairs (u, du/dn) that keeps the traces of fields on one side of a closed surface, and maps those of
 * the other side to zero. For the interior it is [1/2 - K, V; W, 1/2 + K']. Each space tests the other's row.
 */
export function calderonProjector(
  spaces: TraceSpaces,
  side: "interior" | "exterior",
  options: AssemblyOptions,
): SurfaceOperator {
  if (side !== "interior" && side !== "exterior")
    throw new InputError(`A surface has no side "${side}".`, 'Give "exterior" or "interior".');
  const { dirichlet, neumann } = tracesOf(spaces);
  requireClosed(parentOf(dirichlet).mesh, "The Calderon projector");
  const sign = side === "interior" ? 1 : -1;
  const [trace, flux] = [
    { range: dirichlet, dual: neumann },
    { range: neumann, dual: dirichlet },
  ];
  return blocks([
    [
      combination({ domain: dirichlet, ...trace }, { identity: 0.5, doubleLayer: -sign }, options),
      combination({ domain: neumann, ...trace }, { singleLayer: sign }, options),
    ],
    [
      combination({ domain: dirichlet, ...flux }, { hypersingular: sign }, options),
      combination({ domain: neumann, ...flux }, { identity: 0.5, adjointDoubleLayer: sign }, options),
    ],
  ]);
}

export interface CalderonOptions extends AssemblySettings {
  /** That of the equation to be solved. The default is 0. */
  readonly wavenumber?: Scalar;
}

/**
 * M^-1 B M^-T, with B an operator of the opposite order (Steinbach and Wendland, 1998). B belongs to the modified
 * Helmholtz equation, so it is real and positive definite, with no resonance and no constants in its kernel.
 */
export class CalderonPreconditioner extends Resource implements Preconditioner {
  readonly rows: number;
  readonly columns: number;
  readonly field = "real";
  readonly apply: Form["apply"];

  constructor(
    space: FunctionSpace,
    target: "singleLayer" | "hypersingular",
    { wavenumber = 0, ...settings }: CalderonOptions,
  ) {
    super();
    const parent = parentOf(space);
    requireSurface(parent);
    if (target === "hypersingular") requireContinuous(parent);
    else if (target !== "singleLayer")
      throw new InputError(`There is no preconditioner for "${target}".`, 'Give "singleLayer" or "hypersingular".');
    // Flat triangles serve a preconditioner as well as curved ones.
    const primal =
      isConstant(parent.element) && !(space instanceof Subspace)
        ? this.scope.own<Space>(piecewiseConstant(parent.mesh))
        : space;
    const partner = primal === space ? space : this.scope.own(dualSpace(parentOf(primal)));
    const equation = {
      ...settings,
      wavenumber: [0, Math.hypot(1 / radiusOf(space), complex.abs(wavenumber))] as const,
    };
    // Its form is definite on a screen too, where it is not that of the hypersingular operator.
    const factors = target === "singleLayer" ? { hypersingular: 1 } : { singleLayer: 1 };
    const opposite = new Integral(partner, partner, factors, equation);
    const inverse = inverseMassOf(partner, primal);
    const form = productOf([inverse, opposite, inverse.transpose()]);
    this.scope.own({
      dispose: () => {
        for (const leaf of form.leaves) leaf.release();
      },
    });
    this.rows = this.columns = space.size;
    this.apply = form.apply;
  }
}

/**
 * A preconditioner for the weak form of `target` on a space, under which iterations do not grow with refinement.
 * It also serves a sum whose term of the highest order is the target. Piecewise constants go by their `dualSpace`.
 */
export function calderonPreconditioner(
  space: FunctionSpace,
  target: "singleLayer" | "hypersingular",
  options: CalderonOptions = {},
): CalderonPreconditioner {
  return new CalderonPreconditioner(space, target, options);
}
