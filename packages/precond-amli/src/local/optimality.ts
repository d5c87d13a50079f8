import { InputError } from "@proj/runtime";

export interface Optimality {
  /** gamma^2. */
  readonly cbs: number;
  /** The unknowns of a level over those of the next: 4 for halving, 9 for three parts. */
  readonly ratio: number;
  /** For the block-diagonal form of the preconditioner, which needs a higher degree than the factorised one. */
  readonly additive?: boolean;
}

/** The degrees of the stabiliser that keep both the condition number and the work for each unknown bounded. */
export function optimalDegrees({ cbs, ratio, additive = false }: Optimality): number[] {
  if (!(cbs >= 0 && cbs < 1 && ratio >= 1 && ratio < Infinity)) {
    throw new InputError(
      `No hierarchy has gamma^2 = ${cbs} and the ratio ${ratio}.`,
      "The first lies in [0, 1), and the second is at least 1.",
    );
  }
  const least = (additive ? 1 + Math.sqrt(cbs) : 1) / Math.sqrt(1 - cbs);
  // Rounding must not admit a degree that only equals the limit, such as 3 for gamma^2 = 8/9.
  const first = Math.floor(least * (1 + 1e-12)) + 1;
  return Array.from({ length: Math.max(0, Math.ceil(ratio) - first) }, (_, k) => first + k);
}
