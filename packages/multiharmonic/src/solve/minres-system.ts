import { type Operator, type Preconditioner, zeros } from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import { InactiveMass } from "../limits/active-sets";
import type { PeriodicDiffusion } from "../system";
import { flattened } from "./batches";
import { blockDiagonal, diagonalScale } from "./block-diagonal";
import { amplitudeShape, stateShifts } from "./forcing";
import { type ControlOptions, OptimalitySystem } from "./optimality";
import { type ControlProblem, Tracking } from "./problem";

export interface MinresSystemOptions extends Pick<ControlOptions, "blocks" | "diagonal" | "scaling"> {
  readonly harmonic: number;
  /** For a step of the active set method: for each free dof, 1 if its cosine is at a limit, and then 1 if its sine is. */
  readonly active?: Uint8Array;
}

/**
 * What the method "minres" iterates on for one harmonic, to study its spectrum. Both operators are real and symmetric,
 * on the cosine and sine of the state at each free dof, followed by those of a multiple of the adjoint.
 */
export class MinresSystem extends Resource {
  readonly operator: Operator;
  readonly preconditioner: Preconditioner;

  constructor(system: PeriodicDiffusion, problem: Omit<ControlProblem, "target">, options: MinresSystemOptions) {
    super();
    const { scope } = this;
    const { harmonic, active } = options;
    const shape = { rows: system.free.length, lanes: 1, field: "complex" } as const;
    if (!(Number.isInteger(harmonic) && harmonic >= 0 && harmonic <= system.spectrum.harmonics))
      throw new InputError(`The system has no harmonic ${harmonic}.`, "Give one of those that it keeps.");
    if (active && active.length !== 2 * shape.rows)
      throw new InputError(`There are ${active.length} flags for ${shape.rows} free dofs.`, "Give two for each.");
    try {
      const target = { loads: zeros(amplitudeShape(system)), squaredNorm: 0 };
      const tracking = scope.own(new Tracking(system, { ...problem, target }));
      const optimality = scope.own(new OptimalitySystem(tracking, diagonalScale(tracking, options)));
      const shifts = stateShifts(system, [harmonic]);
      const inactive = active && scope.own(new InactiveMass(tracking.actuation, shape));
      inactive?.sides.set(inactive.sides.map((side, i) => side || Number(active?.[i] !== 0)));
      const followed = zeros(shape, scope);
      const operator = optimality.operator(shifts, (q) => {
        inactive?.follow(q, followed);
        return inactive ? followed : q;
      });
      this.operator = flattened(operator, 1);
      this.preconditioner = flattened(blockDiagonal(optimality, options, scope)(shifts, scope), 1);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }
}

export function minresSystem(
  system: PeriodicDiffusion,
  problem: Omit<ControlProblem, "target">,
  options: MinresSystemOptions,
): MinresSystem {
  return new MinresSystem(system, problem, options);
}
